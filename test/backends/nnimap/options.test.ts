import { expect, test } from "vitest";
import nnimap from "../../../backends/nnimap/index.ts";
import { optionTools } from "../../../backends/option-tools.ts";

const parse = (given) => nnimap.options(optionTools("/")).parse({ host: "imap.example.org", ...given });

test.each([
  [{}, { port: 993, tls: "implicit", watch: ["INBOX"], subscribe: ["*"] }],
  [{ port: 143 }, { tls: "starttls" }],
  [{ tls: "starttls" }, { port: 143 }],
  [{ watch: "Lists" }, { watch: ["Lists"] }],
])("%j comes out with %j", (given, filled) => {
  expect(parse(given)).toMatchObject(filled);
});

test.each([
  [{ password: "a", tokenCommand: "b" }, /give only one of/],
  [{ keepAlive: "30m" }, /29m or less/],
  [{ folder: "INBOX" }, /folder/],
])("%j is refused", (given, message) => {
  expect(() => parse(given)).toThrow(message);
});
