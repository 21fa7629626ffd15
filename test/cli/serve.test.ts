import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Daemon, TOKEN } from "../support/daemon.ts";
import { message, nnml } from "../support/messages.ts";
import { write } from "../support/scratch.ts";
import { listen } from "../support/servers.ts";

test.each(["SIGTERM", "SIGINT"])("a silent server holds up neither the start nor %s", async (signal) => {
  const port = await listen(createServer());
  const news = { backend: "nntp", host: "127.0.0.1", port, tls: "none", timeout: "1h" };
  const daemon = await new Daemon({ servers: { news } }).start();
  const waiting = daemon.sync().catch(() => {});
  await daemon.events();
  expect((await daemon.get("/status")).idle).toBe(false);
  expect(await daemon.stop(signal)).toBe(0);
  await waiting;
  expect((await daemon.cli("status")).stderr).toContain("not running");
});

test("a second daemon is refused, but a killed one leaves no lock", async () => {
  const daemon = await new Daemon().start();
  expect(await daemon.cli("serve")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringContaining("already running"),
  });
  expect((await daemon.cli("status")).status).toBe(0);
  const rival = new Daemon({ listen: new URL(daemon.url).host });
  expect(await rival.cli("serve")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("another program has that port"),
  });
  await daemon.stop("SIGKILL");
  expect((await daemon.cli("status")).stderr).toContain("not running");
  await daemon.start();
  expect((await daemon.cli("status")).status).toBe(0);
});

test("the token is made once, and all in the data folder is private", async () => {
  const daemon = new Daemon({ servers: { mail: nnml({ inbox: [message("a")] }) } });
  delete daemon.env.TIDINGS_TOKEN;
  await daemon.start();
  const token = readFileSync(join(daemon.dataDir, "token"), "utf8").trim();
  expect(token.length).toBeGreaterThanOrEqual(32);
  expect((await daemon.cli("sync")).status).toBe(0);
  await daemon.restart();
  const status = async (given) =>
    (await daemon.request("GET", "/v1/status", { headers: { authorization: `Bearer ${given}` } })).status;
  expect([await status(token), await status(TOKEN)]).toEqual([200, 401]);
  expect(daemon.log).not.toContain(token);
  await daemon.stop();
  const files = ["", ...readdirSync(daemon.dataDir, { recursive: true })];
  expect(files).toEqual(expect.arrayContaining(["tidings.db", "newsrc.json"]));
  expect(files.filter((file) => statSync(join(daemon.dataDir, file)).mode & 0o077)).toEqual([]);
});

test("a bad or missing configuration ends it with status 2, and nothing is written", async () => {
  const daemon = new Daemon();
  write(daemon.configFile, "listen: 0\ndataDir: data\ncolour: red\n");
  expect(await daemon.cli("serve")).toEqual({
    status: 2,
    stdout: "",
    stderr: `tidings: ${daemon.configFile}, line 3: colour: unknown key\n`,
  });
  expect(await daemon.cli("serve", "--config", "none.yaml")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("none.yaml: there is no such file"),
  });
  expect(readdirSync(daemon.home)).toEqual(["config.yaml"]);
});

test("an empty home gets a configuration and a help group whose commands work", async () => {
  const daemon = new Daemon();
  delete daemon.env.TIDINGS_CONFIG;
  // "add" writes the first configuration as "serve" does, which leaves time to move it off the usual port.
  expect((await daemon.cli("add", nnml({ inbox: [message("a")] }).directory)).status).toBe(0);
  const file = join(daemon.home, ".config/tidings/config.yaml");
  write(file, readFileSync(file, "utf8").replace(/# listen: .*/, "listen: 0"));
  await (await daemon.start()).sync();
  expect(existsSync(join(daemon.home, ".local/share/tidings/tidings.db"))).toBe(true);
  expect((await daemon.cli("read", "help:tidings")).stdout).toContain("Subject: Welcome to tidings");

  const lessons = await Promise.all([1, 3, 4, 5].map((number) => daemon.article("help:tidings", number)));
  const commands = lessons.flatMap(({ text }) => text.match(/(?<=^ {4}tidings )\S+( \S+)*/gm));
  expect(commands.length).toBeGreaterThan(10);
  for (const command of commands)
    expect(await daemon.cli(...command.split(" ")), command).toMatchObject({ status: 0, stderr: "" });
});
