import { createServer } from "node:net";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import nntp from "../../../backends/nntp/index.ts";
import { optionTools } from "../../../backends/option-tools.ts";
import { bytesOf, changesOf, drain, openBackend, signal } from "../../support/backend.ts";
import { reply } from "../../support/news-server.ts";
import { listen } from "../../support/servers.ts";
import { connected, GROUP, LOGIN } from "./setup.ts";

const OFFLINE = { name: "SourceError", fault: "offline", wholeServer: true };
const on = (pattern, answer) => (command, client) => (pattern.test(command) ? answer(client) : undefined);
const silence = () => "";

describe("logging in", () => {
  test("a 480 to MODE READER brings a login, and the command again", async () => {
    const { news, backend } = await connected({ login: LOGIN, lacks: ["CAPABILITIES"] }, LOGIN);
    await backend.groups(signal);
    expect(news.heard.slice(1, 5)).toEqual([
      "MODE READER",
      "AUTHINFO USER ada",
      "AUTHINFO PASS hush hush",
      "MODE READER",
    ]);
  });

  test.each(["GROUP", "LISTGROUP", "OVER", "ARTICLE"])("a late 480 to %s brings a login and a repeat", async (verb) => {
    const demands = [reply("480 again, please")];
    const script = on(new RegExp(`^${verb} `), () => demands.pop());
    const { news, backend, sync, heard } = await connected({ login: LOGIN, script }, LOGIN);
    news.add(GROUP, "a");
    expect(String(await bytesOf(backend, GROUP, (await sync()).articles[0]))).toContain("Words on a.");
    expect(heard(/^AUTHINFO PASS/)).toHaveLength(2);
  });

  test("a 480 that a login does not cure is repeated only once", async () => {
    const { sync, heard } = await connected({ script: on(/^GROUP/, () => reply("480 no")) }, LOGIN);
    await expect(sync()).rejects.toMatchObject({ fault: "auth", wholeServer: false });
    expect(heard(/^GROUP/)).toHaveLength(2);
  });

  test("with no login configured, none is sent and the error asks for one", async () => {
    const { backend, heard } = await connected({ login: LOGIN });
    await expect(backend.groups(signal)).rejects.toMatchObject({
      fault: "auth",
      wholeServer: true,
      message: expect.stringContaining("needs a login"),
    });
    expect(heard(/^AUTHINFO/)).toEqual([]);
  });

  test("a refused password is sent once and never shown, even when the server echoes it", async () => {
    const script = (command) => (command.startsWith("AUTHINFO PASS") ? reply(`481 bad: ${command}`) : undefined);
    const { backend, sync, heard } = await connected({ script }, LOGIN);
    const errors = await Promise.all(
      [backend.groups(signal), sync(), sync()].map((job) => job.catch((error) => error)),
    );
    for (const error of errors) {
      expect(error).toMatchObject({ fault: "auth", wholeServer: true, permanent: true });
      expect(error.stack).not.toContain("hush");
    }
    expect(heard(/^AUTHINFO PASS/)).toHaveLength(1);
  });

  test("one connection too many is not taken for a wrong password", async () => {
    const script = on(/^AUTHINFO PASS/, () => reply("502 Too many connections"));
    const { backend } = await connected({ script }, LOGIN);
    await expect(backend.groups(signal)).rejects.toMatchObject({ fault: "refused", permanent: false });
  });

  test("a server that has no logins is read without one", async () => {
    const { backend } = await connected({ lacks: ["AUTHINFO"] }, LOGIN);
    expect(await backend.groups(signal)).toHaveLength(1);
  });
});

describe("TLS", () => {
  test.each([
    ["refuses STARTTLS", reply("580 no"), /refused STARTTLS/],
    ["sends plain text after agreeing", reply("382 go on") + reply("281 welcome"), /plain text/],
  ])("nothing more is sent to a server that %s", async (_, answer, complaint) => {
    const settings = { login: LOGIN, lacks: ["CAPABILITIES"], script: on(/^STARTTLS/, () => answer) };
    const { news, backend } = await connected(settings, { ...LOGIN, tls: "starttls" });
    await expect(backend.groups(signal)).rejects.toThrow(complaint);
    expect(news.heard).toEqual(["CAPABILITIES", "MODE READER", "STARTTLS"]);
  });

  test("implicit TLS to a plain port says what to check", async () => {
    const { backend } = await connected({}, { tls: "implicit" });
    await expect(backend.groups(signal)).rejects.toThrow(/TLS handshake.*"port" and "tls"/);
  });

  test("a missing authority file is named", async () => {
    const { backend } = await connected({}, { tls: "implicit", ca: "absent.pem" });
    await expect(backend.groups(signal)).rejects.toThrow(/absent\.pem.*Check "ca"/);
  });

  test.each([
    [{}, { tls: "implicit", port: 563 }],
    [{ port: 119 }, { tls: "starttls", port: 119 }],
    [{ tls: "starttls" }, { tls: "starttls", port: 119 }],
  ])("%o is never in the clear", (given, expected) => {
    expect(nntp.options(optionTools("/")).parse({ host: "news.example.org", ...given })).toMatchObject(expected);
  });
});

test.each([
  { host: "news.example.org:119" },
  { pasword: "x" },
  { user: "ada\r\nPOST" },
  { password: "x", passwordCommand: "y" },
])("the configuration %o is refused", (given) => {
  expect(nntp.options(optionTools("/")).safeParse({ host: "news.example.org", ...given }).success).toBe(false);
});

describe("a lost connection", () => {
  test.each(["", reply("400 idle too long")])("is replaced when it was closed with %j while idle", async (words) => {
    const { news, backend, sync } = await connected();
    news.add(GROUP, "a");
    const { articles } = await sync();
    news.hangUp(words);
    expect(String(await bytesOf(backend, GROUP, articles[0]))).toContain("Words on a.");
  });

  test("in the middle of a reply costs no article and doubles none", async () => {
    const { news, sync } = await connected();
    news.add(GROUP, "a", "b");
    news.script = on(/^OVER/, ({ socket, usual }) => {
      news.script = undefined;
      socket.end(usual().slice(0, -30));
      return "";
    });
    expect(await sync()).toMatchObject({ subjects: ["On a", "On b"], problems: [] });
  });

  test("after a 400 to a read, the group is selected again and the read repeated", async () => {
    const { news, backend, sync, heard } = await connected();
    news.add(GROUP, "a");
    const { articles } = await sync();
    const refusals = [reply("400 going down")];
    news.script = on(/^ARTICLE/, () => refusals.pop());
    expect(String(await bytesOf(backend, GROUP, articles[0]))).toContain("Words on a.");
    expect(heard(/^(GROUP|ARTICLE)/).slice(-3)).toEqual(["ARTICLE 1", `GROUP ${GROUP}`, "ARTICLE 1"]);
  });

  test("is retried only once", async () => {
    const { sync, heard } = await connected({ script: on(/^GROUP/, () => reply("400 going down")) });
    await expect(sync()).rejects.toMatchObject({ ...OFFLINE, message: expect.stringContaining("going down") });
    expect(heard(/^GROUP/)).toHaveLength(2);
  });

  test("is offline until the server is back", async () => {
    const { news, sync } = await connected();
    news.add(GROUP, "a");
    await news.stop();
    await expect(sync()).rejects.toMatchObject(OFFLINE);
    await news.start();
    expect((await sync()).subjects).toEqual(["On a"]);
  });
});

test.each([
  ["502 go away", "refused"],
  ["* OK IMAP ready", "broken"],
])("the greeting %j is quoted in the error", async (greeting, fault) => {
  const { sync } = await connected({ greeting });
  await expect(sync()).rejects.toMatchObject({ fault, wholeServer: true, message: expect.stringContaining(greeting) });
});

describe("waiting", () => {
  test.each(["none", "implicit"])("for a server that never speaks times out (tls: %s)", async (tls) => {
    const options = { host: "127.0.0.1", port: await listen(createServer()), tls, timeout: "50ms" };
    await expect(openBackend(nntp, options).groups(signal)).rejects.toThrow(/timed out/);
  });

  test("for a server that drips times out", async () => {
    const script = on(/^LIST/, ({ socket }) => {
      const timer = setInterval(() => socket.write("x\r\n"), 20);
      socket.on("close", () => clearInterval(timer));
      return "215 groups\r\n";
    });
    const { backend } = await connected({ script }, { timeout: "200ms" });
    await expect(backend.groups(signal)).rejects.toMatchObject({ ...OFFLINE, message: expect.stringMatching(/timed/) });
  });

  test("syncs that hang leave a connection for articles, and stop when aborted", async () => {
    const { news, backend, sync, heard } = await connected();
    news.add(GROUP, "a");
    const { articles } = await sync();
    news.script = on(/^LISTGROUP/, silence);
    const stop = new AbortController();
    const syncs = Promise.allSettled([1, 2, 3, 4].map(() => drain(backend.changes(GROUP, null, stop.signal))));
    await expect.poll(() => heard(/^LISTGROUP/).length).toBe(3);
    expect(String(await bytesOf(backend, GROUP, articles[0]))).toContain("Words on a.");
    expect(news.sockets.size).toBe(3);
    stop.abort();
    expect((await syncs).map(({ reason }) => reason.name)).toEqual(Array(4).fill("AbortError"));
    news.script = undefined;
    expect((await changesOf(backend, GROUP)).subjects).toEqual(["On a"]);
  });

  test("ends when the back end is closed", async () => {
    const { news, backend, heard } = await connected({ script: on(/^LIST/, silence) }, { connections: 1 });
    const lists = Promise.allSettled([backend.groups(signal), backend.groups(signal)]);
    await expect.poll(() => heard(/^LIST/).length).toBe(1);
    await backend.close();
    expect(await lists).toMatchObject([{ reason: OFFLINE }, { reason: OFFLINE }]);
    await expect.poll(() => news.sockets.size).toBe(0);
  });
});

test("an idle connection does not keep the process alive, and is closed in time", async () => {
  const { news, backend } = await connected();
  const held = () => process.getActiveResourcesInfo().filter((kind) => kind === "TCPSocketWrap").length;
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  await backend.groups(signal);
  expect(held()).toBe(news.sockets.size);
  vi.advanceTimersByTime(60_000);
  vi.useRealTimers();
  await expect.poll(() => news.sockets.size).toBe(0);
  expect(news.heard.at(-1)).toBe("QUIT");
});
