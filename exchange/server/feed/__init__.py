"""The feed's sockets: SoupBinTCP, GLIMPSE and MoldUDP64."""
