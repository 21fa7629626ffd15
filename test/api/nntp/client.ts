import { once } from "node:events";
import { connect } from "node:net";
import { onTestFinished } from "vitest";
import { TOKEN } from "../../support/daemon.ts";

export const LISTENING = { nntpListen: "127.0.0.1:0" };

/** Talks on a socket, one byte to a character. Blocks are given as they are on the wire. */
export function talk(socket) {
  onTestFinished(() => void socket.destroy());
  let [unread, ended, wake] = ["", false, () => {}];
  socket.on("error", () => {});
  socket.on("data", (chunk) => wake((unread += chunk.toString("latin1"))));
  socket.on("close", () => wake((ended = true)));
  async function line() {
    while (!unread.includes("\r\n") && !ended) await new Promise((resolve) => (wake = resolve));
    const end = unread.indexOf("\r\n");
    if (end < 0) return null;
    const text = unread.slice(0, end);
    unread = unread.slice(end + 2);
    return text;
  }
  async function ask(command) {
    socket.write(`${command}\r\n`);
    return line();
  }
  const code = async (command) => parseInt(await ask(command));
  async function block(command) {
    const [status, lines] = [await ask(command), []];
    if (!/^[12]/.test(status)) throw new Error(`${command}: ${status}`);
    for (let text = await line(); text !== "."; text = await line()) {
      if (text === null) throw new Error(`${command}: the block was cut off`);
      lines.push(text);
    }
    return lines;
  }
  const logIn = async (password = TOKEN) =>
    [await code("AUTHINFO USER me"), await code(`AUTHINFO PASS ${password}`)][1];
  return { socket, line, ask, code, block, logIn };
}

export async function greeted(port) {
  const socket = connect(port, "127.0.0.1");
  await once(socket, "connect");
  const client = talk(socket);
  return { ...client, greeting: await client.line() };
}

export async function loggedIn({ nntpPort }, password = TOKEN) {
  const client = await greeted(nntpPort);
  if ((await client.logIn(password)) !== 281) throw new Error("The login failed.");
  return client;
}
