import { homedir } from "node:os";
import { expect, test } from "vitest";
import { matchServers } from "../../../daemon/gnus/match.ts";
import { parseNewsrc } from "../../../formats/newsrc/parse.ts";

const news = (host, port = 119) => ["nntp", { host, port }];
const mail = (directory) => ["nnml", { directory }];
const FOREIGN = '("nntp+a.example.org:g" 3)';

test.each([
  [
    "the native server is the news server that is left",
    `("g" 3) ${FOREIGN}`,
    { a: news("A.example.org"), b: news("b") },
    ["b", "a"],
  ],
  ["the native server is not guessed among two", '("g" 3)', { a: news("a"), b: news("b") }, [null]],
  ["another host is another server", FOREIGN, { a: news("b.example.org") }, [null]],
  [
    "so is another port",
    '("nntp+x:g" 3 nil nil (nntp "x" (nntp-address "a") (nntp-port-number 1119)))',
    { x: news("a") },
    [null],
  ],
  ["names tell stores apart", '("nnml+old:g" 3) ("nnml:g" 3)', { nnml: mail("/a"), old: mail("/b") }, ["old", "nnml"]],
  ["so does Gnus's usual folder", '("nnml:g" 3)', { a: mail("/a"), b: mail(`${homedir()}/Mail`) }, ["b"]],
  [
    "a folder counts before a name",
    '("nnml+a:g" 3 nil nil (nnml "a" (nnml-directory "/b/")))',
    { a: mail("/a"), b: mail("/b") },
    ["b"],
  ],
  ["two of Gnus's stores are not one of ours", '("nnml+a:g" 3) ("nnml+b:g" 3)', { mail: mail("/a") }, [null, null]],
  ["the lessons are nobody's mbox", '("nnmbox:g" 3)', { help: ["nnmbox", { file: "/help.mbox" }] }, [null]],
])("%s", (_, groups, ours, expected) => {
  const { servers } = parseNewsrc(Buffer.from(`(setq gnus-newsrc-alist '(${groups}))`));
  const configured = Object.entries(ours).map(([name, [backend, options]]) => ({ name, backend, options }));
  expect(matchServers(servers, configured, new Map()).map(({ config }) => config?.name ?? null)).toEqual(expected);
});
