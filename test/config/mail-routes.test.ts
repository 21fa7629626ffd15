import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "../../config/config.ts";
import { readConfigFile } from "../../config/file.ts";
import { scratch, write } from "../support/scratch.ts";

function load(servers) {
  const folder = scratch();
  symlinkSync(scratch(), join(folder, "link"));
  symlinkSync("link", join(folder, "same"));
  return loadConfig(readConfigFile(write(join(folder, "config.yaml"), JSON.stringify({ servers }))));
}

const maildir = (directory, ...paths) => ({
  backend: "nnmaildir",
  directory,
  sources: paths.map((path) => ({ type: "maildir", path })),
});
const pop = { type: "pop", host: "pop.example.org", user: "ada" };
const fetching = (directory, source) => ({ backend: "nnml", directory, sources: [source] });

test.each([
  ["its own store", { a: maildir("link", "same") }, /a\.sources.*own store/],
  ["listed twice, under two names", { a: maildir("a", "link", "same") }, /listed twice/],
  ["emptied by another server", { a: maildir("a", "link"), b: maildir("b", "same") }, /b\.sources.*of "a" too/],
  ["a maildrop that another empties", { a: fetching("a", { ...pop, leave: true }), b: fetching("b", pop) }, /"a" too/],
  ["fed by the server itself", { a: maildir("a", "b"), b: maildir("b", "c"), c: maildir("c", "a") }, /over and over/],
])("a source that is %s is refused", async (_, servers, complaint) => {
  await expect(load(servers)).rejects.toThrow(complaint);
});

test("servers may fetch from one another in a row, and share a source that keeps its mail", async () => {
  const shared = { ...pop, leave: true };
  const servers = { a: maildir("a", "b"), b: maildir("b", "c"), d: fetching("d", shared), e: fetching("e", shared) };
  expect((await load(servers)).servers).toHaveLength(4);
});

test("an IMAP account drops nothing that comes from a server, which may be itself under another name", async () => {
  const { servers } = await load({
    work: { backend: "nnimap", host: "imap.example.org", user: "ada", sources: [pop], duplicates: "drop" },
    home: { ...fetching("home", { ...pop, user: "bea" }), duplicates: "drop" },
  });
  expect(servers.map(({ mail }) => mail.duplicates)).toEqual(["flag", "drop"]);
});
