"""The asyncio shell: listeners, matching tasks, control API and console."""
