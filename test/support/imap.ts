import { once } from "node:events";
import { connect, createServer } from "node:net";
import { onTestFinished } from "vitest";
import nnimap from "../../backends/nnimap/index.ts";
import { openBackend } from "./backend.ts";

export const openImap = ({ options }, more = {}) => openBackend(nnimap, { ...options, ...more });
export const refOf = ({ key, overview }) => ({ key, locator: null, messageId: overview.messageId });

/** Settings by which Dovecot owns up to no extensions but these. */
export const offering = (...extensions) => `imap_capability = IMAP4rev1 ${extensions.join(" ")}`;

/**
 * Stands between a client and an IMAP server, without TLS. `options` and `config` lead through it.
 * - `commands`: each command so far, without its tag
 * - `onCommand(command)`: may give another command to pass on, or `{ reply }` to answer in the server's place
 * - `onReply(text)`: gives the text to pass on
 */
export async function startProxy({ options }) {
  const links = new Set();
  const server = createServer((client) => {
    const link = { client, upstream: connect(options.port, options.host), silent: false, doomedTag: null };
    links.add(link);
    for (const socket of [client, link.upstream]) {
      socket.setNoDelay().setEncoding("latin1");
      socket.on("error", () => {}).on("close", () => link.silent || cut(link));
    }
    client.on("data", (text) => link.silent || fromClient(link, text));
    link.upstream.on("data", (text) => link.silent || fromServer(link, text));
  });
  let doomed = null;

  function fromClient(link, text) {
    const [, tag, command, rest] = /^([\dA-F]+) ([A-Z].*)\r\n([^]*)/.exec(text) ?? [];
    if (!tag) return link.upstream.write(text, "latin1");
    proxy.commands.push(command);
    if (doomed?.test(command)) [link.doomedTag, doomed] = [tag, null];
    const outcome = proxy.onCommand(command) ?? command;
    if (outcome.reply) return link.client.write(`${tag} ${outcome.reply}\r\n`);
    return link.upstream.write(`${tag} ${outcome}\r\n${rest}`, "latin1");
  }

  function fromServer(link, text) {
    if (link.doomedTag && new RegExp(`^${link.doomedTag} `, "m").test(text)) cut(link);
    else link.client.write(proxy.onReply(text), "latin1");
  }

  function cut(link) {
    links.delete(link);
    link.client.end();
    link.upstream.destroy();
  }

  await once(server.listen(0, options.host), "listening");
  const through = { ...options, port: server.address().port, tls: "none" };
  const proxy = {
    options: through,
    config: { backend: "nnimap", ...through },
    commands: [],
    onCommand: (_command) => undefined,
    onReply: (text) => text,
    count: (pattern) => proxy.commands.filter((command) => pattern.test(command)).length,
    /** The open connections carry nothing more, and neither end is told. */
    silence: () => links.forEach((link) => (link.silent = true)),
    /** The server carries out the next such command, and the connection breaks in place of the reply. */
    loseReplyTo: (pattern) => void (doomed = pattern),
  };
  onTestFinished(() => {
    links.forEach(cut);
    server.close();
  });
  return proxy;
}
