import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { Login, loginError } from "../../backends/login.ts";
import { signal } from "../support/backend.ts";
import { emptyHome } from "../support/home.ts";
import { write } from "../support/scratch.ts";

const SERVER = { host: "news.example.org", port: 119 };
const line = (password, user = "ada") => `machine news.example.org login ${user} password ${password}\n`;

async function sent(options, files = {}) {
  const home = emptyHome();
  for (const [name, content] of Object.entries(files)) write(join(home, name), content);
  let credentials;
  await new Login({ ...SERVER, ...options }, ["nntp"], Date.now).use(
    signal,
    async (given) => void (credentials = given),
  );
  return credentials;
}

test.each([
  ["the configuration first", { user: "ada", password: "a" }, { ".authinfo": line("b") }, "a"],
  ["a command's first line", { user: "ada", passwordCommand: "printf 'a b\\nnotes\\n'" }, {}, "a b"],
  [".authinfo before .netrc", {}, { ".authinfo": line("a"), ".netrc": line("b") }, "a"],
  [".netrc, for the right user", { user: "ada" }, { ".authinfo": line("a", "bo"), ".netrc": line("b") }, "b"],
  ["a file saved as UTF-16", {}, { ".authinfo": Buffer.from(`\ufeff${line("pä")}`, "utf16le") }, "pä"],
])("the password comes from %s", async (_, options, files, password) => {
  expect(await sent(options, files)).toEqual({ user: "ada", password });
});

test("with no login anywhere, nothing is sent", async () => {
  expect(await sent({}, { ".netrc": "default login anonymous password x" })).toBeUndefined();
});

test.each([
  [{ user: "ada", passwordCommand: "echo hush; echo hush >&2; exit 3" }, /status 3/],
  [{ user: "ada", passwordCommand: "true hush" }, /printed no password/],
  [{ password: "hush" }, /no user name/],
])("%o is an error that keeps the secret", async (options, complaint) => {
  const error = await sent(options).catch((error) => error);
  expect(error).toMatchObject({ fault: "auth", message: expect.stringMatching(complaint), cause: undefined });
  expect(error.message).not.toContain("hush");
});

test("a refused login is tried again only after a minute, or once it has changed", async () => {
  const file = write(join(emptyHome(), ".authinfo"), line("a"));
  let time = 0;
  const login = new Login(SERVER, [], () => time);
  const send = vi.fn(() => Promise.reject(loginError("refused")));
  async function tries() {
    await expect(login.use(signal, send)).rejects.toThrow("refused");
    return send.mock.calls.length;
  }
  expect([await tries(), await tries()]).toEqual([1, 1]);
  time += 60_000;
  expect(await tries()).toBe(2);
  write(file, line("b"));
  expect(await tries()).toBe(3);
});
