import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import PostalMime from "postal-mime";
import { onTestFinished } from "vitest";

/**
 * An SMTP server on loopback until the test ends. It has `options` for an identity, `heard`, every command, and `taken`,
 * every message as `{ from, to, text }`. `script(line, socket)` may give the reply to a command or to the closing dot;
 * with `""` there is none.
 */
export async function smtpServer() {
  const sockets = new Set();
  const listener = createServer((socket) => {
    sockets.add(socket.on("error", () => {}));
    serve(smtp, socket);
  });
  const address = { host: "127.0.0.1", port: 0 };
  const smtp = {
    heard: [],
    taken: [],
    last: () => PostalMime.parse(smtp.taken.at(-1).text),
    async start() {
      await once(listener.listen(address), "listening");
      address.port = listener.address().port;
    },
    async stop() {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => listener.close(resolve));
    },
  };
  await smtp.start();
  onTestFinished(() => smtp.stop());
  return Object.assign(smtp, { options: { ...address, tls: "none" } });
}

const USUAL = {
  EHLO: "250-hello\r\n250-AUTH PLAIN XOAUTH2\r\n250 8BITMIME",
  AUTH: "235 ok",
  DATA: "354 go on",
  QUIT: "221 bye",
  STAR: "502 no TLS",
};

function serve(smtp, socket) {
  let [mail, lines] = [undefined, undefined];
  socket.write("220 ready\r\n");
  createInterface({ input: socket, crlfDelay: Infinity })
    .on("error", () => {})
    .on("line", (line) => {
      if (lines && line !== ".") return void lines.push(`${line.replace(/^\./, "")}\n`);
      smtp.heard.push(line);
      const [verb, address] = [line.slice(0, 4), /<(.*)>/.exec(line)?.[1]];
      const reply = smtp.script?.(line, socket) ?? USUAL[verb] ?? "250 ok";
      if (verb === "MAIL") mail = { from: address, to: [] };
      if (verb === "RCPT") mail.to.push(address);
      if (lines && !/^[45]/.test(reply)) smtp.taken.push({ ...mail, text: lines.join("") });
      lines = reply.startsWith("354") ? [] : undefined;
      if (reply && socket.writable) socket.write(`${reply}\r\n`);
    });
}
