import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { connect as connectTls } from "node:tls";
import { expect, test } from "vitest";
import { LineSocket } from "../../../api/nntp/line-socket.ts";
import { makeCertificates } from "../../support/certificates.ts";
import { Daemon, TOKEN } from "../../support/daemon.ts";
import { message, nnml } from "../../support/messages.ts";
import { scratch } from "../../support/scratch.ts";
import { listen } from "../../support/servers.ts";
import { greeted, LISTENING, loggedIn, talk } from "./client.ts";

const servers = () => ({ mail: nnml({ talk: [message("a")] }) });

test("only a token that is still good opens the groups", async () => {
  const daemon = await Daemon.synced(servers(), LISTENING);
  const { greeting, code, block, logIn } = await greeted(daemon.nntpPort);
  expect(greeting).toMatch(/^201 /);
  expect(await block("CAPABILITIES")).toEqual(expect.arrayContaining(["VERSION 2", "READER", "AUTHINFO USER"]));
  expect(await code(`AUTHINFO PASS ${TOKEN}`)).toBe(482);
  expect(await logIn("wrong")).toBe(481);
  for (const command of ["LIST", "GROUP mail.talk", "BODY <a@example.org>", "OVER <a@example.org>"]) {
    expect(await code(command)).toBe(480);
  }
  expect(await code("STARTTLS")).toBe(580);
  expect(await logIn()).toBe(281);
  expect(await block("CAPABILITIES")).not.toContain("AUTHINFO USER");
  expect(await code("AUTHINFO USER again")).toBe(502);

  const { token } = await daemon.post("/tokens", { name: "slrn" });
  const guest = await loggedIn(daemon, token);
  expect(await guest.code("GROUP mail.talk")).toBe(211);
  await daemon.call("DELETE", "/tokens/slrn");
  expect(await guest.code("STAT")).toBe(480);
  expect(await daemon.stop()).toBe(0);
});

test("commands sent ahead are answered in order, overlong ones with an error", async () => {
  const daemon = await Daemon.synced(servers(), LISTENING);
  const socket = connect(daemon.nntpPort, "127.0.0.1");
  const overlong = [`GROUP ${"x".repeat(505)}`, `${"x".repeat(3_000_000)} QUIT`];
  const stats = Array(2000).fill("STAT 1");
  const commands = ["AUTHINFO USER me", `AUTHINFO PASS ${TOKEN}`, ...overlong, "GROUP mail.talk", ...stats];
  socket.end(`${commands.join("\r\n")}\nQUIT\r\nDATE\r\n`);
  const replies = Buffer.concat(await socket.toArray()).toString();
  expect(replies.match(/^\d+/gm).map(Number)).toEqual([201, 381, 281, 501, 501, 211, ...stats.map(() => 223), 205]);
});

test("TLS is there from the start, or after STARTTLS and before any password", async () => {
  const folder = scratch();
  makeCertificates({ cwd: folder }, "IP:127.0.0.1");
  const nntpTls = { cert: join(folder, "cert.pem"), key: join(folder, "key.pem") };
  const trust = { host: "127.0.0.1", ca: readFileSync(join(folder, "ca.pem")) };

  const implicit = await Daemon.synced(servers(), { ...LISTENING, nntpTls });
  const plain = talk(connect(implicit.nntpPort, "127.0.0.1"));
  expect(await plain.ask("CAPABILITIES")).toBeNull();
  const secure = talk(connectTls({ ...trust, port: implicit.nntpPort }));
  expect(await secure.line()).toMatch(/^201 /);
  expect([await secure.logIn(), await secure.code("STARTTLS")]).toEqual([281, 502]);

  const later = await Daemon.synced(servers(), { ...LISTENING, nntpTls: { ...nntpTls, starttls: true } });
  const first = await greeted(later.nntpPort);
  expect(await first.block("CAPABILITIES")).toContain("STARTTLS");
  expect(await first.logIn()).toBe(483);
  expect(await first.code("STARTTLS\r\nQUIT")).toBe(382);
  const second = talk(connectTls({ ...trust, socket: first.socket }));
  expect(await second.logIn()).toBe(281);
  expect(await second.block("BODY <a@example.org>")).toEqual(["Words on a."]);
  expect([await second.code("QUIT"), await second.line()]).toEqual([205, null]);
});

test.each([
  [{ nntpListen: "0.0.0.0:0" }, /nntpListen.*nntpTls, or exposeWithoutTls/],
  [{ ...LISTENING, nntpTls: { cert: "no.pem", key: "no.pem" } }, /nntpTls.*no\.pem/],
])("%j is refused", async (config, complaint) => {
  expect(await new Daemon(config).cli("serve")).toMatchObject({ status: 2, stderr: expect.stringMatching(complaint) });
});

test("a port that is taken ends the start with the key's name", async () => {
  const daemon = new Daemon({ nntpListen: `127.0.0.1:${await listen(createServer())}` });
  expect(await daemon.cli("serve")).toMatchObject({ status: 1, stderr: expect.stringContaining('"nntpListen"') });
});

test("a client that finishes no line, or reads nothing, is given up when its time is over", async () => {
  const timers = new Set();
  const clock = { after: (_, work) => timers.add(work) && (() => timers.delete(work)) };
  const passTime = () => timers.forEach((work) => work());
  const server = createServer();
  const client = connect(await listen(server), "127.0.0.1").on("error", () => {});
  const socket = new LineSocket((await once(server, "connection"))[0], clock);

  client.write("DATE\r\nGRO");
  expect(await socket.readLine(1)).toBe("DATE");
  const reading = socket.readLine(1);
  passTime();
  expect(await reading).toBeNull();

  const writing = socket.write(Buffer.alloc(64 << 20));
  passTime();
  await writing;
  expect([socket.closed, timers.size]).toEqual([true, 0]);
  client.destroy();
});
