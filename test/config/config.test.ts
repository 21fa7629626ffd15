import { lstatSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { addServer } from "../../config/add-server.ts";
import { loadConfig } from "../../config/config.ts";
import { readConfigFile } from "../../config/file.ts";
import { writeFirstConfig } from "../../config/first-start.ts";
import { emptyHome } from "../support/home.ts";
import { scratch, write } from "../support/scratch.ts";

const saved = (text) => write(join(scratch(), "config.yaml"), text);
const load = async (file) => loadConfig(readConfigFile(file));
const news = (line) => `servers:\n  news:\n    backend: nntp\n    host: news.example.org\n    ${line}\n`;

test.each([
  ["colour: red", "line 1: colour: unknown key"],
  ["\nlisten: everywhere", "line 2: listen: expected HOST:PORT"],
  ["listen: 127.0.0.1:70000", "line 1: listen: expected HOST:PORT"],
  ["listen: 0.0.0.0:7119", "Set tls, or exposeWithoutTls"],
  ["dataDir: ~", "line 1: dataDir: has no value"],
  ["servers: [news]", 'line 1: servers: expected lines of "key: value"'],
  ["servers:\n  a/b: { backend: nnrss }", "line 2: servers.a/b: a server's name"],
  ["servers:\n  mail: { backend: nnml }", "line 2: servers.mail.directory: is missing"],
  ["servers:\n  mail: { backend: nnmail }", 'line 2: servers.mail.backend: unknown back end "nnmail"'],
  ["servers:\n  mail: { backend: ./none.js }", "cannot be loaded"],
  ["servers:\n\tnews: {}", "line 2: Tabs"],
  ["listen:\u00a07119\ndataDir: data", 'line 1: expected "key: value", with a plain space'],
  ["listen: 1\n---\nlisten: 2", 'line 2: "---"'],
  [news("host: again.example.org"), "line 5: this key is given twice"],
  [news("interval: 10"), "line 5: servers.news.interval: expected a time"],
  [news("interval: 5ms"), "line 5: servers.news.interval: must be at least 1s"],
  [news("tls: yes"), "line 5: servers.news.tls"],
])("%j is refused", async (text, complaint) => {
  const file = saved(text);
  await expect(load(file)).rejects.toMatchObject({ name: "ConfigError", message: expect.stringContaining(file) });
  await expect(load(file)).rejects.toThrow(complaint);
});

test.each([
  ...[
    "*hunter2",
    "!hunter2",
    "!a!hunter2",
    "|hunter2",
    "@hunter2",
    '"hunter2',
    '"\\Uhunter22"',
    "[hunter2]",
    "a: hunter2",
    "'a' hunter2",
  ].map((value) => news(`password: ${value}`)),
  news("pasword: hunter2"),
  news("password:hunter2"),
  "servers: { news: { backend: nntp, host: h, password:hunter2 } }",
  "servers: { news: { backend: nntp, host: h, password: a,hunter2 } }",
])("the error for %j gives the line but not the password", async (text) => {
  const { message } = await load(saved(text)).catch((error) => error);
  expect(message).toMatch(/, line \d+: /);
  expect(message).not.toContain("hunter2");
});

test("paths start at the file or at home, however the file was saved", async () => {
  const home = emptyHome();
  const text =
    "dataDir: données\nservers:\n  a: &a { backend: nnml, directory: ~/Mail, interval: off }\n  b: { <<: *a, interval: 2h }\n";
  const forms = [
    text,
    `\ufeff${text}`.replaceAll("\n", "\r\n"),
    Buffer.from(`\ufeff${text}`, "utf16le"),
    Buffer.from(text, "latin1"),
  ];
  for (const file of forms.map(saved)) {
    expect(await load(file)).toMatchObject({
      listen: { host: "127.0.0.1", port: 7119 },
      dataDir: join(dirname(file), "données"),
      servers: [{ options: { directory: join(home, "Mail") }, interval: null }, { interval: 7_200_000 }],
    });
  }
});

test("the examples in the first configuration are valid", async () => {
  const file = join(scratch(), "config.yaml");
  writeFirstConfig(file, new Date());
  const text = readFileSync(file, "utf8").replace(/^# Servers to copy.*/m, "# servers:");
  const { servers } = await load(saved(text.match(/(?<=^# )(\w+:| {2}).*/gm).join("\n")));
  expect(servers.map(({ backend }) => backend)).toEqual(["nntp", "nnimap", "nnml", "nnmbox", "nnrss", "nnvirtual"]);
});

test.each([
  "# mine\n",
  "servers: # mine\n",
  "servers:\n  # mine\n",
  "servers:\n  # mine\nlisten: 7000\n",
  "servers: {} # mine\n",
  "servers:\n    feeds:   # mine\n        backend: nnrss\n",
])("a server is added to %j, through a link, with the comment kept", async (text) => {
  const link = join(scratch(), "link.yaml");
  symlinkSync(saved(text), link);
  const undo = await addServer(readConfigFile(link), "2024", { backend: "nnmbox", file: "/a: #b" });
  expect((await load(link)).servers).toContainEqual(
    expect.objectContaining({ name: "2024", options: { file: "/a: #b" } }),
  );
  expect(readFileSync(link, "utf8")).toContain("# mine");
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
  undo();
  expect(readFileSync(link, "utf8")).toBe(text);
});

test.each([
  ["backend: nnmbox, file: in.mbox", "type: file, path: ./in.mbox", true],
  ["backend: nnfolder, directory: Mail", "type: file, path: Mail/inbox", true],
  ["backend: nnfolder, directory: Mail", "type: file, path: Mailbox", false],
  ["backend: nnml, directory: Mail", "type: file, path: Mail/spool", false],
  ["backend: nnimap, host: example.org, user: ada", "type: imap, host: example.org, user: ada", true],
  ["backend: nnimap, host: example.org, user: ada", "type: pop, host: example.org, user: ada", true],
  ["backend: nnimap, host: example.org, user: ada", "type: imap, host: example.org, user: bo", false],
])("a server with %s and a source with %s would fetch its own mail: %s", async (server, source, isOwn) => {
  const loading = load(saved(`servers:\n  mail: { ${server}, sources: [{ ${source} }] }`));
  expect(await loading.then(() => "loaded", String)).toContain(isOwn ? "own store" : "loaded");
});

test("a first start keeps a help group that is there", () => {
  const help = write(join(scratch(), "help.mbox"), "Mine");
  writeFirstConfig(join(dirname(help), "config.yaml"), new Date(0));
  expect(readFileSync(help, "utf8")).toBe("Mine");
});
