import { once } from "node:events";
import { createServer } from "node:http";
import { onTestFinished } from "vitest";

/** Puts a server on a free loopback port until the test ends, and gives the port. */
export async function listen(server, host = "127.0.0.1") {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket.on("error", () => {})));
  await once(server.listen(0, host), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return server.address().port;
}

/** Starts a web server and gives its origin. */
export async function site(handler, host = "127.0.0.1") {
  return `http://${host}:${await listen(createServer(handler), host)}`;
}
