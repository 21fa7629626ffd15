import { expect, test } from "vitest";
import { findEntry, parseAuthinfo } from "../../formats/authinfo.ts";

test.each([
  ["machine h login ada password a#b", "a#b"],
  ["machine h login ada password #b # a comment", "#b"],
  ['machine h user ada password "a \\"b\\" \\\\"', 'a "b" \\'],
  ["machine h login ada password 'a b'", "a b"],
  ["machine h login ada password 'a'b", "'a'b"],
  ["machine h login ada password machine", "machine"],
  ["# machine x login y\nmachine h\n\tlogin ada\n\tforce yes\n\tpassword default\n", "default"],
  ["machine h login ada password a\nmacdef init\npassword b\n\ndefault login anonymous password c", "a"],
])("reads %j", (text, password) => {
  expect(parseAuthinfo(text)).toEqual([{ machine: "h", user: "ada", password }]);
});

test("an entry for the port beats one for any, and one for another port is never used", () => {
  const entries = parseAuthinfo("machine h port imap password a\nmachine H password b\nmachine h port nntp password c");
  const password = (host, ...ports) => findEntry(entries, { host, ports })?.password;
  expect([password("h", "119", "nntp"), password("h", "25"), password("other", "nntp")]).toEqual(["c", "b", undefined]);
});
