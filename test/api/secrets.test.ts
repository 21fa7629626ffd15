import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { expect, test } from "vitest";
import { at, Daemon, TOKEN } from "../support/daemon.ts";
import { answer, channel, feedSite } from "../support/feeds.ts";
import { message, nnml } from "../support/messages.ts";
import { listen } from "../support/servers.ts";

const SECRET = "hush-hush";

/** A server that refuses every login by repeating it. `replyTo` gives its answer to a line. */
async function echoing(greeting, replyTo) {
  const server = createServer((socket) => {
    socket.write(`${greeting}\r\n`);
    createInterface({ input: socket })
      .on("error", () => {})
      .on("line", (line) => socket.write(`${replyTo(line)}\r\n`));
  });
  return { host: "127.0.0.1", port: await listen(server), tls: "none", user: "ada" };
}

/** Whether the secret is in the text, as it is or within Base64. */
const leaks = (text) =>
  [text, ...(text.match(/[\w+/]{8,}/g) ?? []).map((run) => Buffer.from(run, "base64"))].some(
    (each) => each.includes(SECRET) || each.includes(TOKEN),
  );

test("no secret is in a reply, an event or the log, though every server echoes it", async () => {
  const login = { passwordCommand: `echo ${SECRET}` };
  const news = await echoing("200 hello", (line) => (/USER/.test(line) ? "381 more" : `481 echo ${line}`));
  const pop = await echoing("+OK hello", (line) => (/USER/.test(line) ? "+OK" : `-ERR echo ${line}`));
  const imap = await echoing("* OK [CAPABILITY IMAP4rev1] hello", (line) =>
    line.replace(" ", /LOGIN/.test(line) ? " NO echo " : " OK "),
  );
  const smtp = (code) =>
    echoing("220 hello", (line) => (/EHLO/.test(line) ? "250-a\r\n250 AUTH PLAIN" : `${code} echo ${line}`));
  const entry = { title: "Notes", link: "#first", description: "&lt;a href='#note'&gt;1&lt;/a&gt;" };
  const { origin } = await feedSite({
    [`/feed?id=7&api_key=${SECRET}`]: channel(entry),
    [`/closed?id=7&api_key=${SECRET}`]: `Unknown key ${SECRET}`,
    [`/${SECRET}`]: answer(500),
  });
  const url = (path) => `${origin.replace("//", `//ada:${SECRET}@`)}/${path}?id=7&api_key=${SECRET}`;
  const daemon = await new Daemon({
    servers: {
      news: { backend: "nntp", ...news, ...login },
      work: { backend: "nnimap", ...imap, password: SECRET },
      failing: { backend: "nnimap", ...imap, passwordCommand: `echo ${SECRET}; echo ${SECRET} >&2; false` },
      mail: { ...nnml({ inbox: [message("kiln")] }), sources: [{ type: "pop", ...pop, ...login }] },
      feeds: { backend: "nnrss", feeds: { good: url("feed"), lost: url("lost"), closed: url("closed") } },
      more: { backend: "nnrss" },
    },
    identities: {
      default: { address: "ada@example.org", smtp: { ...(await smtp(535)), ...login } },
      busy: { address: "bea@example.org", smtp: { ...(await smtp(454)), ...login } },
    },
    webhooks: { all: { url: `${origin}/${SECRET}`, secret: SECRET.repeat(2), minScore: 0 } },
  }).start();
  const frames = await daemon.events(0);
  const heard = {};
  const ask = async (method, path, body) => {
    const { bytes, headers } = await daemon.request(method, path, { body });
    return (heard[`${method} ${path}`] = bytes + JSON.stringify(headers));
  };

  expect((await ask("POST", "/v1/sync", { wait: true })).match(/echo/g)).toHaveLength(3);
  expect(await ask("POST", "/v1/feeds", { url: url("feed"), server: "more" })).toContain("/feed?id=7&api_key=HIDDEN");
  await ask("POST", "/v1/feeds?failing", { url: url("missing") });
  for (const identity of ["default", "busy"]) {
    const { id } = await daemon.post("/drafts", { kind: "new", identity, headers: { to: "mira@example.org" } });
    expect(await ask("POST", `/v1/drafts/${id}/send`)).toContain("echo AUTH");
  }
  await daemon.post(at("mail:inbox", "/articles"), message("glaze"));
  await expect.poll(() => ask("GET", "/v1/status")).toContain("answered 500");
  await daemon.patch("/agent", { unplugged: true });
  const later = url("later").replace("&", "&amp;");
  await ask("POST", "/v1/opml", `<opml><outline text="${later}" xmlUrl="${later}"/></opml>`);
  const { paths } = await daemon.get("/openapi.json");
  for (const path of Object.keys(paths).filter((each) => paths[each].get && !each.includes("{")))
    await ask("GET", path);
  for (const path of ["list", "export"]) await ask("GET", `/greader/reader/api/0/subscription/${path}`);
  await ask("GET", "/greader/reader/api/0/stream/contents");
  expect(await ask("GET", `/v1${at("feeds:good", "/articles/1/raw")}`)).toContain("Notes");

  const all = Object.entries({ ...heard, log: daemon.log, events: JSON.stringify(frames) });
  expect(all.filter(([, text]) => leaks(text))).toEqual([]);

  expect((await daemon.cli("export", "opml", "--secrets")).stdout).toContain(url("feed").replace("&", "&amp;"));
  const { token } = await daemon.post("/tokens", { name: "script" });
  const refused = await daemon.request("POST", "/v1/opml/secrets", { headers: { authorization: `Bearer ${token}` } });
  expect(refused.status).toBe(403);
});
