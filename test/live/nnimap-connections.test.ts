import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { startDovecot } from "../lab/dovecot.ts";
import { bytesOf, changesOf, signal } from "../support/backend.ts";
import { emptyHome } from "../support/home.ts";
import { offering, openImap, startProxy } from "../support/imap.ts";
import { scratch, write } from "../support/scratch.ts";

const LOGIN = /^(LOGIN|AUTHENTICATE)/;

beforeEach(() => void emptyHome());

describe("connecting", () => {
  test("TLS works both ways, and needs a known authority and the right name", async () => {
    const [good, misnamed] = [await startDovecot(), await startDovecot({ certifiedNames: "DNS:other.example.org" })];
    for (const [tls, service] of Object.entries({ implicit: "imaps", starttls: "imap" })) {
      const list = (server, more) => openImap(server, { tls, port: server.ports[service], ...more }).groups(signal);
      expect(await list(good)).toHaveLength(1);
      await expect(list(good, { ca: undefined })).rejects.toThrow(/cannot be trusted \(unable to verify/);
      await expect(list(misnamed)).rejects.toThrow(/cannot be trusted \(Hostname/);
    }
  });

  test("where STARTTLS is not offered, no login is sent", async () => {
    const proxy = await startProxy(await startDovecot({ settings: "ssl = no" }));
    await expect(openImap(proxy, { tls: "starttls" }).groups(signal)).rejects.toThrow(/does not offer STARTTLS/);
    expect(proxy.count(LOGIN)).toBe(0);
  });

  test("a server that is down, or silent, is offline", async () => {
    const dovecot = await startDovecot();
    const proxy = await startProxy(dovecot);
    const offline = (words) => ({ fault: "offline", wholeServer: true, message: expect.stringContaining(words) });
    proxy.onReply = () => "";
    await expect(openImap(proxy, { timeout: "200ms" }).groups(signal)).rejects.toMatchObject(offline("timed out"));
    await dovecot.stop();
    await expect(openImap(dovecot).groups(signal)).rejects.toMatchObject(offline("cannot be reached"));
  });

  test("an article is read while a sync hangs, and closing ends the sync", async () => {
    const dovecot = await startDovecot();
    dovecot.add("INBOX", "a");
    const proxy = await startProxy(dovecot);
    const backend = openImap(proxy);
    const { articles } = await changesOf(backend, "INBOX");
    proxy.silence();
    const hanging = changesOf(backend, "INBOX").catch((error) => error.message);
    expect(String(await bytesOf(backend, "INBOX", articles[0]))).toContain("Words on a");
    await backend.close();
    expect(await hanging).toMatch(/was closed/);
  });
});

describe("logging in", () => {
  test("a wrong password is shown plainly, and sent once", async () => {
    const proxy = await startProxy(await startDovecot());
    const backend = openImap(proxy, { password: "hunter2", watch: ["INBOX", "Lists"] });
    backend.watch(() => {});
    for (const attempt of [() => backend.groups(signal), () => changesOf(backend, "INBOX")]) {
      const error = await attempt().catch((failure) => failure);
      expect(error).toMatchObject({ fault: "auth", permanent: true });
      expect(error.message).toMatch(
        /^[\d.:]+ refused the login \(Authentication failed\)\. Check "user" and the password\.$/,
      );
    }
    expect(proxy.count(LOGIN)).toBe(1);
  });

  test("a server with too many connections has not refused the password", async () => {
    const dovecot = await startDovecot({ settings: "mail_max_userip_connections = 1" });
    await openImap(dovecot).groups(signal);
    await expect(openImap(dovecot).groups(signal)).rejects.toMatchObject({ fault: "offline", permanent: false });
  });

  test("without a login it says what to set", async () => {
    const backend = openImap(await startDovecot(), { password: undefined });
    await expect(backend.groups(signal)).rejects.toThrow(/There is no login for .* ~\/\.authinfo/);
  });

  test("a token that expires in a session is fetched anew, and a revoked one is not retried", async () => {
    const dovecot = await startDovecot({ settings: "auth_mechanisms = xoauth2" });
    const [proxy, folder] = [await startProxy(dovecot), scratch()];
    const accept = async (token) => {
      dovecot.setPassword(token);
      // Dovecot looks at its accounts once a second.
      const other = () => openImap(dovecot, { password: undefined, tokenCommand: `echo ${token}` });
      await expect.poll(() => other().groups(signal)).toHaveLength(1);
    };
    const issue = (token) => {
      write(join(folder, "token"), `${token}\n`);
      return accept(token);
    };
    const expireSession = () => {
      proxy.onCommand = () => {
        proxy.onCommand = () => undefined;
        return { reply: "BYE Session invalidated - AccessTokenExpired" };
      };
    };
    const backend = openImap(proxy, { password: undefined, tokenCommand: `cd ${folder}; echo >>runs; cat token` });
    await issue("first");
    await backend.groups(signal);
    await issue("the-second");
    expireSession();
    expect(await backend.groups(signal)).toHaveLength(1);
    expect(readFileSync(join(folder, "runs"), "utf8")).toBe("\n\n");

    await accept("another");
    expireSession();
    await expect(backend.groups(signal)).rejects.toThrow(/refused the login .* "tokenCommand"/);
    await expect(backend.groups(signal)).rejects.toMatchObject({ fault: "auth", permanent: true });
    expect(proxy.count(/^AUTHENTICATE XOAUTH2/)).toBe(4);
  });
});

describe("watching", () => {
  async function watched(settings, options) {
    const dovecot = await startDovecot({ settings });
    const [proxy, told] = [await startProxy(dovecot), []];
    openImap(proxy, options).watch((group) => told.push(group));
    await expect.poll(() => told).toEqual(["INBOX"]);
    return { dovecot, proxy, told };
  }

  test("IDLE is renewed, and when it dies silently a new connection catches up", async () => {
    const { dovecot, proxy, told } = await watched("", { keepAlive: "200ms", timeout: "2s" });
    await expect.poll(() => proxy.count(/^IDLE/)).toBeGreaterThan(1);
    proxy.silence();
    dovecot.add("INBOX", "a");
    await expect.poll(() => told).toHaveLength(2);
    expect(proxy.count(LOGIN)).toBe(2);
    dovecot.add("INBOX", "b");
    await expect.poll(() => told).toHaveLength(3);
  });

  test("where IDLE is not offered, it polls", async () => {
    const { dovecot, proxy, told } = await watched(offering(), { keepAlive: "100ms" });
    dovecot.add("INBOX", "a");
    await expect.poll(() => told).toHaveLength(2);
    expect(proxy.count(/^IDLE/)).toBe(0);
  });
});
