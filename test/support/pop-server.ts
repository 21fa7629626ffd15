import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { TLSSocket } from "node:tls";
import { listen } from "./servers.ts";

const block = (text) => `+OK\r\n${text.replace(/^\./gm, "..").replaceAll("\n", "\r\n")}.\r\n`;

/**
 * A POP3 server on loopback until the test ends. `mail` maps each UID to a message, one byte to a character.
 * `heard` has every command, and `source` is for the daemon's configuration. These can be set at any time:
 * - `certificates`: a folder from `makeCertificates`, without which STLS is refused
 * - `script(command, usual)`: gives the reply to send, or undefined for the `usual()` one
 */
export async function popServer(mail = {}, settings = {}) {
  const pop = { mail: new Map(Object.entries(mail)), heard: [], password: "open sesame", ...settings };
  const port = await listen(
    createServer((socket) => {
      socket.write("+OK ready\r\n");
      serve(pop, socket, { messages: [...pop.mail], doomed: [] });
    }),
  );
  return Object.assign(pop, {
    source: { type: "pop", host: "127.0.0.1", port, tls: "none", user: "ada", password: pop.password },
  });
}

function serve(pop, socket, session) {
  // The client waits for each reply, so a chunk is one command.
  socket
    .on("error", () => {})
    .on("data", async (chunk) => {
      const command = chunk.toString().trimEnd();
      const usual = () => answer(pop, session, command);
      pop.heard.push(command);
      socket.write((await pop.script?.(command, usual)) ?? usual(), "latin1", () => {
        if (command !== "STLS" || !pop.certificates) return;
        const [key, cert] = ["key.pem", "cert.pem"].map((name) => readFileSync(join(pop.certificates, name)));
        serve(pop, new TLSSocket(socket.removeAllListeners("data"), { isServer: true, key, cert }), session);
      });
    });
}

function answer(pop, { messages, doomed }, command) {
  const [verb, argument] = [command.slice(0, 4), command.slice(5)];
  const table = (column) => block(messages.map((each, index) => `${index + 1} ${column(each)}\n`).join(""));
  if (verb === "STLS" && !pop.certificates) return "-ERR no TLS here\r\n";
  if (verb === "PASS" && argument !== pop.password) return `-ERR [AUTH] ${argument} is wrong\r\n`;
  if (verb === "LIST") return table(([, text]) => text.length);
  if (verb === "UIDL") return table(([uid]) => uid);
  if (verb === "RETR") return block(messages[argument - 1][1]);
  if (verb === "DELE") doomed.push(messages[argument - 1][0]);
  if (verb === "QUIT") for (const uid of doomed) pop.mail.delete(uid);
  return "+OK\r\n";
}
