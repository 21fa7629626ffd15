import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { linesOfArticle, newsSpool, overviewLine } from "./news-spool.ts";

const FORMAT = ["Subject:", "From:", "Date:", "Message-ID:", "References:", ":bytes", ":lines", "Xref:full"];

/** A reply as it goes over the wire, one byte to a character. */
export function reply(status, lines?) {
  const block = lines ? [...lines.map((line) => line.replace(/^\./, "..")), "."] : [];
  return [status, ...block].map((line) => `${line}\r\n`).join("");
}

/**
 * A news server on loopback until the test ends. It has the methods of `newsSpool`, and:
 * - `options` for the back end, and `config`, the same for the daemon's configuration
 * - `heard`, every command, and `sockets`, the open connections
 * - `stop()`, `start()` on the same port, and `hangUp(lastWords)`
 *
 * These settings can be given here, or assigned at any time:
 * - `lacks`: verbs that get a 500
 * - `login`: `{ user, password }`, without which every command gets a 480
 * - `greeting`
 * - `script(command, { socket, usual })`: gives the reply to send, `""` for none, or undefined for the `usual()` one
 */
export async function newsServer(settings = {}) {
  const listener = createServer({ noDelay: true }, (socket) => serve(news, socket));
  const address = { host: "127.0.0.1", port: 0 };
  const news = {
    ...newsSpool(),
    lacks: [],
    greeting: "200 ready",
    ...settings,
    heard: [],
    sockets: new Set(),
    async start() {
      await once(listener.listen(address), "listening");
      address.port = listener.address().port;
    },
    async stop() {
      for (const socket of news.sockets) socket.destroy();
      await new Promise((resolve) => listener.close(resolve));
    },
    hangUp: (lastWords = "") => news.sockets.forEach((socket) => socket.end(lastWords)),
  };
  await news.start();
  onTestFinished(() => news.stop());
  const options = { ...address, tls: "none", subscribe: ["*"] };
  return Object.assign(news, { options, config: { backend: "nntp", ...options } });
}

function serve(news, socket) {
  const client = {};
  const send = (text) => socket.writable && socket.write(text, "latin1");
  news.sockets.add(socket.on("error", () => {}).on("close", () => news.sockets.delete(socket)));
  send(reply(news.greeting));
  createInterface({ input: socket, crlfDelay: Infinity })
    .on("error", () => {})
    .on("line", (command) => {
      news.heard.push(command);
      const usual = () => answer(news, client, command);
      if (command === "QUIT") socket.end(reply("205 bye"));
      else send(news.script?.(command, { socket, usual }) ?? usual());
    });
}

function answer(news, client, command) {
  const [verb, ...words] = command.split(" ");
  if (!Object.hasOwn(COMMANDS, verb) || news.lacks.includes(verb)) return reply("500 unknown command");
  if (news.login && !client.loggedIn && !["AUTHINFO", "CAPABILITIES"].includes(verb)) return reply("480 log in first");
  const inGroup = ["OVER", "XOVER", "NEXT", "HEAD", "STAT", "ARTICLE"].includes(verb) && !words[0]?.startsWith("<");
  if (inGroup && !news.groups.has(client.group)) return reply("412 no group selected");
  return COMMANDS[verb](news, client, ...words);
}

const COMMANDS = {
  CAPABILITIES: ({ lacks }) =>
    reply("101 capabilities", ["VERSION 2", "READER", ...(lacks.includes("OVER") ? [] : ["OVER"])]),
  MODE: () => reply("200 reader"),
  AUTHINFO({ login }, client, kind, ...words) {
    client[kind] = words.join(" ");
    if (kind === "USER") return reply("381 password, please");
    client.loggedIn = !login || (client.USER === login.user && client.PASS === login.password);
    return reply(client.loggedIn ? "281 welcome" : "481 wrong");
  },
  LIST(news, _, keyword = "ACTIVE", only) {
    if (keyword === "OVERVIEW.FMT") return reply("215 fields", FORMAT);
    const names = [...news.groups.keys()].filter((name) => name === (only ?? name));
    if (keyword === "ACTIVE") return reply("215 groups", activeLines(news, names));
    const lines = names.map((name) => `${name}\t${news.group(name).description ?? ""}`);
    return reply("215 descriptions", lines);
  },
  NEWGROUPS(news, _, day, time) {
    const since = Date.parse((day + time).replace(/(....)(..)(..)(..)(..)(..)/, "$1-$2-$3T$4:$5:$6Z"));
    const names = [...news.groups.keys()].filter((name) => news.group(name).created >= since);
    return reply("231 new groups", activeLines(news, names));
  },
  GROUP: (news, client, name) => select(news, client, name),
  LISTGROUP: (news, client, name, range) => select(news, client, name, range ?? "1-"),
  OVER(news, client, range) {
    const lines = overviewLines(news, client.group, range);
    return lines.length > 0 ? reply("224 overview", lines) : reply("423 no articles");
  },
  XOVER: (news, client, range) => reply("224 overview", overviewLines(news, client.group, range)),
  NEXT(news, client) {
    const next = news.numbers(client.group).find((number) => number > client.current);
    if (next === undefined) return reply(client.current ? "421 no next article" : "420 no article");
    return retrieve(223, () => undefined)(news, client, String(next));
  },
  STAT: retrieve(223, () => undefined),
  HEAD: retrieve(221, (lines) => lines.slice(0, lines.indexOf(""))),
  ARTICLE: retrieve(220, (lines) => lines),
};

function activeLines(news, names) {
  return names.map((name) => news.marksOf(name).replace(/\S+ (\S+) (\S+)/, `${name} $2 $1 y`));
}

function select(news, client, name, range?) {
  if (!news.groups.has(name)) return reply("411 no such group");
  Object.assign(client, { group: name, current: news.numbers(name)[0] });
  return reply(`211 ${news.marksOf(name)} ${name}`, range && numbersIn(news, name, range).map(String));
}

function numbersIn(news, name, range) {
  const [low, high = low] = range.split("-").map((bound) => Number(bound || Infinity));
  return news.numbers(name).filter((number) => number >= low && number <= high);
}

function overviewLines(news, name, range) {
  return numbersIn(news, name, range).map((number) => overviewLine(number, news.group(name).articles.get(number)));
}

function retrieve(code, part) {
  return (news, client, which = String(client.current)) => {
    const byId = which.startsWith("<");
    const article = byId ? news.byId(which) : news.group(client.group).articles.get(Number(which));
    if (!article) return reply(`${byId ? 430 : 423} no such article`);
    if (!byId) client.current = Number(which);
    return reply(`${code} ${byId ? 0 : which} ${article.id}`, part(linesOfArticle(article)));
  };
}
