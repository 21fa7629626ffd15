// Each kind of input at a usual size and at ten times that, in a daemon of its own. Growth in proportion gives ratios
// of about 10, or less where part of the cost is fixed. INPUTS=feed,OPML measures only those.
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { printTable, scratch, startDaemon } from "./harness.js";

const times = (count, make, between = "") => Array.from({ length: count }, (_, n) => make(n)).join(between);
const WORDS = "the kiln was fired to cone six and the glaze ran";
const message = (n, type = "text/plain", body = `${WORDS}\n`, more = "") =>
  `From: a${n % 50}@example.org\nSubject: Firing ${n}\nMessage-ID: <${n}@example.org>\nContent-Type: ${type}\n${more}\n${body}`;
const mbox = (count, make) => times(count, (n) => `From a Mon Mar  4 09:00:00 2024\n${make(n)}\n`);
const INBOX = "/groups/mail:inbox";

/** Files a message, reads it and waits for it to be indexed. */
const filing =
  (make) =>
  async (size, { send }) => {
    const { number } = await send(`${INBOX}/articles`, make(size));
    await send(`${INBOX}/articles/${number}`);
  };

/** Adds a server for an mbox file, which reads it. */
const importing =
  (make) =>
  async (size, { folder, send }) => {
    writeFileSync(
      join(folder, "mbox"),
      mbox(size, (n) => make(n, size)),
    );
    await send("/sync", '{ "wait": true, "server": "old" }');
    await send("/groups/old:inbox/threads");
  };

const repeatedly = (count, work) => async (size, tools) => {
  for (let run = 0; run < count; run++) await work(size, tools, run);
};

/** Name, usual size, its unit, and the work. */
const KINDS = [
  [
    "message",
    90_000,
    "lines",
    filing((size) =>
      message(
        size,
        "text/plain",
        times(size, (n) => `${WORDS} ${n % 999}\n`),
      ),
    ),
  ],
  [
    "MIME",
    900,
    "parts",
    filing((size) =>
      message(
        size,
        "multipart/mixed; boundary=b",
        times(size, (n) => `--b\nContent-Type: image/png; name=${n}.png\n\n${WORDS}\n`),
      ),
    ),
  ],
  [
    "HTML",
    4000,
    "tags",
    filing((size) =>
      message(
        size,
        "text/html",
        times(size / 2, (n) => `<p>${WORDS} <a href="https://example.org/${n}">more</a></p>\n`),
      ),
    ),
  ],
  ["mbox", 3000, "messages", importing((n, size) => message(size + n))],
  [
    "thread",
    900,
    "replies",
    importing((n, size) => message(size + n, undefined, undefined, `References: <${size + n - 1}@example.org>\n`)),
  ],
  ["feed", 1000, "entries", (size, { send, origin }) => send("/feeds", JSON.stringify({ url: `${origin}/${size}` }))],
  [
    "OPML",
    1000,
    "feeds",
    async (size, { send, origin }) => {
      await send("/agent", '{ "unplugged": true }', "PATCH");
      const outline = (n) => `<outline text="Topic ${n >> 4}"><outline xmlUrl="${origin}/${size}/${n}"/></outline>`;
      await send("/opml", `<opml><body>${times(size, outline)}</body></opml>`);
    },
  ],
  [
    "configuration",
    1000,
    "feeds",
    async (size, { send, origin, configFile }) => {
      await send("/agent", '{ "unplugged": true }', "PATCH");
      const config = JSON.parse(readFileSync(configFile, "utf8"));
      const feeds = Object.fromEntries(Array.from({ length: size }, (_, n) => [`f${n}`, `${origin}/${n}`]));
      config.servers.feeds = { backend: "nnrss", feeds };
      writeFileSync(configFile, JSON.stringify(config, null, 2));
      await send("/config/reload", "{}");
    },
  ],
  [
    "newsrc",
    1000,
    "groups",
    (size, { send }) =>
      send(
        "/newsrc?map=native=mail",
        times(size, (n) => `craft.${size}.${n}: 1-${n + 1},${n + 5}\n`),
      ),
  ],
  [
    "score file",
    5000,
    "rules",
    async (size, { folder, send }) => {
      const rules = (share, type) => times(size * share, (n) => `  ("word${n}${type}" 1 nil ${type})\n`);
      writeFileSync(join(folder, "scores/all.SCORE"), `(("subject"\n${rules(0.9, "s")}) ("from"\n${rules(0.1, "r")}))`);
      await send("/scores/check", "{}");
      await send("/scores/rules", `{ "key": "subject", "match": "${size}" }`);
    },
  ],
  [
    "kill file",
    1000,
    "kills",
    (size, { send }) =>
      send(
        "/scores/kill-file",
        times(size, (n) => `(gnus-kill "From" "a${size}-${n}")\n`),
      ),
  ],
  [
    "split",
    400,
    "rules",
    async (size, { folder, send }) => {
      writeFileSync(join(folder, "split.el"), `(| ${times(size, (n) => `(any "list${n}@example" "l${n}")\n`)} "misc")`);
      await send("/servers/mail/split", message(size));
    },
  ],
  [
    "ranges",
    10_000,
    "spans",
    repeatedly(6, (size, { send }, run) =>
      send(
        `${INBOX}/marks`,
        JSON.stringify({ articles: times(size, (n) => 2 * n + 1, ","), [run % 2 ? "remove" : "add"]: ["tick"] }),
      ),
    ),
  ],
  [
    "query",
    15,
    "terms",
    repeatedly(100, (size, { send }) => send(`/search?q=${times(size, (n) => `word${n}`, "+or+")}+or+kiln`)),
  ],
];

async function feedSite() {
  const item = (n) => `<item><guid>${n}</guid><title>Firing ${n}</title><description>${WORDS}</description></item>`;
  const site = createServer(({ url }, reply) =>
    reply.end(`<rss><channel>${times(Number(url.slice(1)), item)}</channel></rss>`),
  );
  await once(site.listen(0, "127.0.0.1"), "listening");
  return site;
}

/** Processor time and how far memory rises, after a small input has loaded the code and started the workers. */
async function cost(work, size, origin) {
  const folder = scratch();
  for (const name of ["scores", "mail/inbox"]) mkdirSync(join(folder, name), { recursive: true });
  for (const number of [1, 200_000]) writeFileSync(join(folder, `mail/inbox/${number}`), message(number));
  writeFileSync(join(folder, "mbox"), "");
  writeFileSync(join(folder, "split.el"), '"misc"');
  const daemon = await startDaemon({
    scoreDir: join(folder, "scores"),
    servers: {
      mail: { backend: "nnml", directory: join(folder, "mail"), splitFile: join(folder, "split.el") },
      old: { backend: "nnmbox", file: join(folder, "mbox"), interval: "off" },
    },
  });
  async function send(path, body, method = body === undefined ? "GET" : "POST") {
    // A connection that was kept could have timed out while the body was being made.
    const options = { method, agent: false, headers: { authorization: `Bearer ${daemon.token}` } };
    const [response] = await once(request(`${daemon.url}/v1${path}`, options).end(body), "response");
    const reply = await json(response);
    if (response.statusCode >= 300) throw new Error(`${path}: ${reply.detail}`);
    return reply;
  }
  const run = async (amount) => {
    await work(amount, { folder, origin, send, configFile: daemon.configFile });
    await daemon.idle();
    return { seconds: daemon.processorSeconds(), peak: daemon.peak(), memory: daemon.memory() };
  };
  await daemon.call("/sync", { wait: true });
  const before = await run(10);
  const after = await run(size);
  await daemon.stop();
  return { seconds: after.seconds - before.seconds, megabytes: after.peak - before.memory };
}

export default async function inputs() {
  const asked = process.env.INPUTS?.split(",");
  const site = await feedSite();
  const origin = `http://127.0.0.1:${site.address().port}`;
  const rows = [["input", "usual size", "processor s", "at ten times", "ratio", "memory MB", "at ten times", "ratio"]];
  for (const [name, size, unit, work] of KINDS.filter(([each]) => asked?.includes(each) ?? true)) {
    const [usual, large] = [await cost(work, size, origin), await cost(work, 10 * size, origin)];
    const compare = (key, digits) => [
      usual[key].toFixed(digits),
      large[key].toFixed(digits),
      usual[key] > 0 ? (large[key] / usual[key]).toFixed(1) : "-",
    ];
    rows.push([name, [size, unit].join(" "), ...compare("seconds", 2), ...compare("megabytes", 0)]);
  }
  site.close();
  printTable(rows);
}
