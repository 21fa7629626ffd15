import { beforeEach, describe, expect, test } from "vitest";
import nntp from "../../backends/nntp/index.ts";
import { backendContract } from "../backends/contract.ts";
import { startInn } from "../lab/inn.ts";
import { bytesOf, changesOf, drain, openBackend, signal } from "../support/backend.ts";
import { emptyHome } from "../support/home.ts";
import { message } from "../support/messages.ts";

const GROUP = "craft.pottery";
const STRANGER = { user: undefined, password: undefined };
const open = (inn, options = {}) => openBackend(nntp, { ...inn.options, ...options });
const names = (count) => Array.from({ length: count }, (_, index) => `n${index + 1}`);

beforeEach(() => void emptyHome());

backendContract("nntp against INN", nntp, async () => {
  const inn = await startInn({ auth: true });
  inn.newGroup(GROUP);
  return { options: inn.options, group: GROUP, add: (...added) => inn.add(GROUP, ...added), remove: inn.cancel };
});

describe("connecting to INN", () => {
  test.each([
    ["implicit", false],
    ["starttls", false],
    ["starttls", true],
    ["none", true],
  ])("logs in and reads with tls: %s (transit mode: %s)", async (tls, transit) => {
    const inn = await startInn({ auth: true, transit, implicitTls: tls === "implicit" });
    await inn.add(GROUP, "a");
    const backend = open(inn, { tls, port: inn.tlsPort || inn.options.port });
    expect((await changesOf(backend, GROUP)).subjects).toEqual(["On a"]);
  });

  test.each(["implicit", "starttls"])("with tls: %s, refuses an unknown authority and a wrong name", async (tls) => {
    const inn = await startInn({ implicitTls: true, certifiedNames: "DNS:other.example.org" });
    const port = tls === "implicit" ? inn.tlsPort : inn.options.port;
    await expect(open(inn, { tls, port, ca: undefined }).groups(signal)).rejects.toMatchObject({
      wholeServer: true,
      message: expect.stringMatching(/TLS certificate that cannot be trusted \(unable to verify/),
    });
    await expect(open(inn, { tls, port }).groups(signal)).rejects.toThrow(/does not match certificate/);
  });

  test("says so when the login is wrong or missing", async () => {
    const inn = await startInn({ auth: true });
    const failure = { fault: "auth", wholeServer: true, permanent: true };
    await expect(open(inn, { password: "wrong" }).groups(signal)).rejects.toMatchObject(failure);
    await expect(open(inn, STRANGER).groups(signal)).rejects.toMatchObject(failure);
  });

  test("lists a protected group, which INN hides from strangers", async () => {
    const inn = await startInn();
    inn.newGroup("private.club", "Members only");
    const club = async (options) =>
      (await open(inn, options).groups(signal)).find(({ name }) => name === "private.club");
    expect(await club({})).toEqual({ name: "private.club", description: "Members only", estimate: 0, subscribe: true });
    expect(await club(STRANGER)).toBeUndefined();
    await expect(changesOf(open(inn, STRANGER), "private.club")).rejects.toMatchObject({
      fault: "auth",
      wholeServer: false,
    });
  });

  test("is offline while INN is down, and goes on when it is back", async () => {
    const inn = await startInn();
    await inn.add(GROUP, "a");
    const backend = open(inn);
    const { cursor } = await changesOf(backend, GROUP);
    await inn.stop();
    await expect(changesOf(backend, GROUP, cursor)).rejects.toMatchObject({ fault: "offline", wholeServer: true });
    await inn.start();
    await inn.add(GROUP, "b");
    expect((await changesOf(backend, GROUP, cursor)).subjects).toEqual(["On b"]);
  });
});

describe("reading from INN", () => {
  test("dots and 8-bit bytes arrive intact, and a crosspost is marked as one", async () => {
    const inn = await startInn();
    const body = ".\n..two\ncaf\xe9 \xff\n";
    const headers = { Newsgroups: `${GROUP},craft.tools`, Subject: "Caf\xe9", body };
    await inn.load([Buffer.from(message("a", headers), "latin1")]);
    const backend = open(inn);
    const [article] = (await changesOf(backend, GROUP)).articles;
    expect(article).toMatchObject({ number: 1, crosspost: "<a@example.org>", overview: { subject: "Café" } });
    expect((await bytesOf(backend, GROUP, article)).toString("latin1").split("\n\n")[1]).toBe(body);
  });

  test("a cancel in the middle of a group is noticed", async () => {
    const inn = await startInn();
    await inn.add(GROUP, ...names(50));
    const backend = open(inn);
    const { cursor, articles } = await changesOf(backend, GROUP);
    inn.cancel("n20");
    await expect(bytesOf(backend, GROUP, articles[19])).rejects.toMatchObject({ fault: "gone" });
    expect((await changesOf(backend, GROUP, cursor)).expired).toEqual([articles[19].key]);
  });

  test("a group whose only article was cancelled is not renumbered", async () => {
    const inn = await startInn();
    await inn.add(GROUP, "a");
    const backend = open(inn);
    const first = await changesOf(backend, GROUP);
    inn.cancel("a");
    const second = await changesOf(backend, GROUP, first.cursor);
    await inn.add(GROUP, "b");
    const third = await changesOf(backend, GROUP, second.cursor);
    expect(third.articles).toMatchObject([{ number: 2 }]);
    expect([...second.batches, ...third.batches].filter((batch) => batch.startsListing)).toEqual([]);
  });

  test("what a first fetch left out can be found by Message-ID, or fetched as older", async () => {
    const inn = await startInn();
    await inn.add(GROUP, ...names(6));
    inn.cancel("n5");
    const backend = open(inn, { firstFetch: 3 });
    const { cursor, subjects } = await changesOf(backend, GROUP);
    expect(subjects).toEqual(["On n3", "On n4", "On n6"]);
    const { articles } = await drain(backend.older(GROUP, cursor, 10, signal));
    expect(articles.map(({ number }) => number)).toEqual([1, 2]);
    const { place } = await backend.find(GROUP, "<n2@example.org>", signal);
    expect(place).toMatchObject({ key: articles[1].key, number: 2 });
    for (const id of ["<n5@example.org>", "<no-domain>"]) expect(await backend.find(GROUP, id, signal)).toBeNull();
  });
});
