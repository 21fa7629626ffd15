import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { at, Daemon, TOKEN } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";
import { scratch, write } from "../support/scratch.ts";

const PRIVATE = '(("subject" ("not-for-clients" 5)))';
const STORES = ["nnml", "nnmh", "nnfolder", "nnmaildir", "nnmbox", "nnbabyl"];

const pathsBelow = (folder) => readdirSync(folder, { recursive: true }).sort();

/** A daemon that is given `yard/own`, with a store of each kind there. The rest of the yard is not its to touch. */
function confined() {
  const yard = scratch();
  const own = (name) => join(yard, "own", name);
  const stores = STORES.map((backend) => [
    backend,
    /mbox|babyl/.test(backend) ? { backend, file: own(`${backend}/mail`) } : { backend, directory: own(backend) },
  ]);
  const daemon = new Daemon({
    dataDir: own("data"),
    scoreDir: own("scores"),
    rulesDir: own("rules"),
    servers: { ...Object.fromEntries(stores), mail: nnml({ inbox: [message("kiln")] }) },
    identities: { default: { address: "ada@example.org", sendmail: `echo >>${join(yard, "own", "sent")}` } },
  });
  return { yard, daemon };
}

test("no name that a client gives leads out of the configured folders, or runs anything", async () => {
  const { yard, daemon } = confined();
  for (const name of ["other.SCORE", "other.js"]) write(join(yard, name), PRIVATE);
  daemon.env.HOME = yard;
  await (await daemon.start()).sync();
  const replies = [];
  const ask = async (method, path, body) => {
    const { status, bytes } = await daemon.request(method, `/v1${path}`, { body });
    replies.push(bytes.toString());
    expect(status, `${method} ${path}: ${replies.at(-1)}`).not.toBe(500);
    return status;
  };
  const refused = async (method, path, body) =>
    expect(await ask(method, path, body), `${method} ${path} ${JSON.stringify(body)}`).toBeGreaterThanOrEqual(400);
  const send = async (headers) => {
    const { id } = await daemon.post("/drafts", { kind: "new", headers });
    return ask("POST", `/drafts/${id}/send`);
  };
  const inbox = at("mail:inbox");
  const ran = join(yard, "ran");

  for (const server of STORES) await daemon.post("/groups", { server, name: "kept" });
  for (const way of ["../../", "a/../../../", `${yard}/`, "~/"]) {
    for (const file of [`${way}other.SCORE`, `${way}new.SCORE`]) {
      const encoded = encodeURIComponent(file);
      await refused("POST", "/scores/rules", { file, key: "from", match: "a" });
      await refused("POST", "/scores/preview", { add: { file, key: "from", match: "a" } });
      await refused("PATCH", `/scores/thresholds?file=${encoded}`, { mark: 1 });
      await refused("POST", `/scores/kill-file?file=${encoded}`, '(gnus-kill "From" "a")');
      await refused("DELETE", `/scores/rules/a@${encoded}`);
      await ask("PATCH", inbox, { parameters: { "score-file": file, "adapt-file": file, adaptive: true } });
      await ask("POST", "/scores/rules", { group: "mail:inbox", key: "from", match: "a" });
      await ask("GET", "/scores/rules?group=mail:inbox");
      await ask("GET", `/scores/rules?file=${encoded}`);
    }
    for (const lisp of [`(files "${way}other.SCORE")`, `(("from" "a") 1)) (files "${way}other.SCORE"`])
      await refused("POST", "/scores/rules", { lisp });
    const script = `/scores/scripts/${encodeURIComponent(`${way}other.js`)}`;
    for (const method of ["GET", "DELETE"]) await refused(method, script);
    await refused("PUT", script, { source: "export default () => 1;" });
    await refused("POST", "/feeds", { url: `file://${way}other.js` });

    const name = `${way}new`;
    for (const server of STORES) {
      await refused("POST", "/groups", { server, name });
      await refused("PATCH", at(`${server}:kept`), { name });
      await ask("POST", "/newsrc", `${server}:${name}: 1\n`);
      await refused("POST", `${inbox}/copy`, { articles: "1", to: `${server}:${name}` });
      await refused("POST", at(`${server}:${name}`, "/articles"), message("glaze"));
      await send({ to: "bea@example.org", gcc: `${server}:${name}` });
      await daemon.patch(inbox, { parameters: { "expiry-target": `${server}:${name}`, "expiry-wait": 0 } });
      await daemon.mark("mail:inbox", 1, ["read", "expire"]);
      expect((await daemon.post("/expire")).groups[0].error).toMatch(/cannot name a group|no (maildir for the )?group/);
    }
    await daemon.patch(inbox, { parameters: { "posting-style": { "signature-file": `${way}other.js` } } });
    await ask("POST", "/drafts", { kind: "new", group: "mail:inbox" });
  }
  for (const to of [`"|touch ${ran}"@example.org`, `${ran}@example.org`, `":include:${ran}"@example.org`])
    expect(await send({ to })).toBeGreaterThanOrEqual(400);
  expect(await send({ to: `"a$(touch ${ran})"@example.org` })).toBe(200);
  await ask("POST", "/opml", `<opml><outline xmlUrl="file://${yard}/other.js"/></opml>`);
  await ask("POST", "/newsrc", `(setq gnus-newsrc-alist '(("a" 1 nil nil (nndoc "${yard}/other.js"))))`);
  await daemon.sync();
  await ask("POST", "/scores/check");

  expect(readdirSync(yard).sort()).toEqual(["other.SCORE", "other.js", "own"]);
  for (const name of ["other.SCORE", "other.js"]) expect(readFileSync(join(yard, name), "utf8")).toBe(PRIVATE);
  expect(replies.filter((reply) => reply.includes("not-for-clients"))).toEqual([]);
  expect((await daemon.group("mail:inbox")).total).toBe(1);
});

test("a rule is read from its file as it was checked, whatever its line ends and comments say", async () => {
  const { yard, daemon } = confined();
  const other = write(join(yard, "other.SCORE"), PRIVATE);
  await (await daemon.start()).sync();
  // Each start ends in a comment, unless a carriage return ends that or an encoding swallows a quote or a backslash.
  const starts = [
    '(("from" "a" ;\r)',
    '(("from" "\x1b$B!";!\x1b(B")',
    '(("from"\n;; Local Variables:\n;; coding: gbk\n "€\\\\" ;")',
  ];
  for (const [index, start] of starts.entries()) {
    const body = { file: `${index}.SCORE`, lisp: `${start} 1) (files "${other}") (("from" "b"\n) 1)` };
    expect((await daemon.request("POST", "/v1/scores/rules", { body })).status).toBe([400, 400, 201][index]);
  }
  expect((await daemon.post("/scores/check")).problems).toEqual([]);
  expect(JSON.stringify(await daemon.get("/scores/rules"))).not.toContain("not-for-clients");

  const lisp = '((& ("from" "a") ; Ada\r\n ("subject" "kiln")) 5)';
  expect(await daemon.post("/scores/rules", { lisp })).toMatchObject({ lisp: lisp.replace("\r", ""), score: 5 });
});

test("every file and folder that is made is private, whatever the umask", async () => {
  const usual = process.umask(0);
  onTestFinished(() => process.umask(usual));
  const { yard, daemon } = confined();
  delete daemon.env.TIDINGS_TOKEN;
  await daemon.cli("import", "gnus", write(join(daemon.home, "newsrc"), "craft: 1\n"));
  await (await daemon.start()).stop();
  daemon.env.TIDINGS_TOKEN = TOKEN;
  await (await daemon.start()).sync();
  for (const server of STORES) {
    await daemon.post("/groups", { server, name: "a.b" });
    await daemon.post(at("mail:inbox", "/copy"), { articles: "1", to: `${server}:a.b` });
  }
  await daemon.post("/scores/rules", { file: "a/b.SCORE", key: "from", match: "a" });
  await daemon.call("PUT", "/scores/scripts/a.js", { source: "export default () => 1;" });
  const { id } = await daemon.post("/drafts", { kind: "new" });
  await daemon.post(`/drafts/${id}/attachments?filename=a.txt`, "Words");
  await daemon.cli("save", "mail:inbox", join(yard, "saved"));
  await daemon.stop("SIGKILL");

  for (const made of ["saved", "own/data/token"]) expect(existsSync(join(yard, made)), made).toBe(true);
  expect(pathsBelow(yard).filter((path) => statSync(join(yard, path)).mode & 0o077)).toEqual([]);
});
