// Asks for the token when the venue answers 401.

import { hasToken, link, setToken } from "./api.js";
import { byId, write } from "./dom.js";
import { rest } from "./poll.js";

const dialog = byId("token");
const input = dialog.querySelector("input");

link.addEventListener("locked", () => {
  rest("locked", true);
  write(dialog.querySelector("output"), hasToken() ? "The venue refused that token." : "");
  if (!dialog.open) dialog.showModal();
});

dialog.addEventListener("submit", () => {
  setToken(input.value.trim());
  input.value = "";
});

// Closed without a token, it opens again at the next 401.
dialog.addEventListener("close", () => rest("locked", false));
