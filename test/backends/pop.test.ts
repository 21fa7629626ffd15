import { join } from "node:path";
import { expect, test } from "vitest";
import { Login } from "../../backends/login.ts";
import { optionTools } from "../../backends/option-tools.ts";
import { popOptions } from "../../backends/pop/options.ts";
import { PopSession } from "../../backends/pop/session.ts";
import { makeCertificates } from "../support/certificates.ts";
import { popServer } from "../support/pop-server.ts";
import { scratch } from "../support/scratch.ts";

async function fetchAll({ source: { host, port, tls, user, password } }, more = {}) {
  const options = popOptions(optionTools("")).parse({ host, port, tls, user, password, ...more });
  const messages = [];
  await PopSession.visit(options, new Login(options, [], Date.now), new AbortController().signal, async (session) => {
    for (const listed of await session.list())
      messages.push([listed.uid, (await session.retrieve(listed)).toString("latin1")]);
  });
  return messages;
}

test("every byte arrives, dots and all", async () => {
  const text = `Subject: \xe9\xff\n\n.\n..\n.dot\n\0\x80${"long ".repeat(50_000)}\n`;
  expect(await fetchAll(await popServer({ u1: text, u2: "" }))).toEqual([
    ["u1", text],
    ["u2", ""],
  ]);
});

test("a dot after a bare LF does not end a message", async () => {
  const script = (command) => (command === "RETR 1" ? "+OK\r\na\n.\nb\r\n.\r\n" : undefined);
  expect((await fetchAll(await popServer({ u1: "x\n" }, { script })))[0][1]).toBe("a\n.\nb\n");
});

test("TLS is started and verified before the login", async () => {
  const certificates = scratch();
  makeCertificates({ cwd: certificates }, "IP:127.0.0.1");
  const pop = await popServer({ u1: "x\n" }, { certificates });
  await expect(fetchAll(pop, { tls: "starttls" })).rejects.toThrow(/cannot be trusted/);
  expect(pop.heard).toEqual(["STLS"]);
  expect(await fetchAll(pop, { tls: "starttls", ca: join(certificates, "ca.pem") })).toEqual([["u1", "x\n"]]);
});

test.each([
  ["refuses TLS", undefined, /refused to start TLS/],
  ["sends more after agreeing", () => "+OK\r\n+OK\r\n", /plain text/],
  ["speaks another protocol", () => "* BAD\r\n", /not POP3/],
])("a server that %s never sees the login", async (_, script, words) => {
  const pop = await popServer({}, { script });
  await expect(fetchAll(pop, { tls: undefined })).rejects.toThrow(words);
  expect(pop.heard).toEqual(["STLS"]);
});

test("a wrong password is final and is not shown, but a locked maildrop is neither", async () => {
  const pop = await popServer();
  const message = expect.stringMatching(/refused the login of ada with "-ERR \[AUTH\] … is wrong"/);
  await expect(fetchAll(pop, { password: "guess" })).rejects.toMatchObject({ fault: "auth", permanent: true, message });
  pop.script = (command) => (command.startsWith("PASS") ? "-ERR [IN-USE] wait\r\n" : undefined);
  await expect(fetchAll(pop)).rejects.toMatchObject({ fault: "refused", permanent: false });
});

test("a silent server runs out of time", async () => {
  await expect(fetchAll(await popServer({}, { script: () => "" }), { timeout: "50ms" })).rejects.toThrow(/timed out/);
});
