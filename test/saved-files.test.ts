import { readFileSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { Daemon } from "./support/daemon.ts";
import { feedSite } from "./support/feeds.ts";
import { message, nnml, rss } from "./support/messages.ts";
import { newsServer } from "./support/news-server.ts";
import { write } from "./support/scratch.ts";

const crlf = (text) => text.replaceAll("\n", "\r\n");
const WAYS = {
  "UTF-8 with a BOM and CRLF": (text) => Buffer.from(crlf(`\ufeff${text}`)),
  "UTF-16 with a BOM and CRLF": (text) => Buffer.from(crlf(`\ufeff${text}`), "utf16le"),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
};

test.each(Object.entries(WAYS))("files in %s are read as clean ones, and stay so when edited", async (_, save) => {
  const news = await newsServer({ login: { user: "zoë", password: "café noir" } });
  const { origin } = await feedSite({ "/": rss("a") });
  const daemon = new Daemon();
  const file = (name, text) => write(join(daemon.home, name), save(text));
  const mail = { ...nnml({ inbox: [message("Größe")] }), splitFile: "split.el" };
  const config = `# Zoë's
listen: 127.0.0.1:0
dataDir: data
identities:
  default:
    name: Zoë
    address: zoe@example.org
servers:
  nnml: ${JSON.stringify(mail)}
  news: ${JSON.stringify(news.config)}
`;
  file("config.yaml", config);
  file(".authinfo", 'machine 127.0.0.1\nlogin zoë password "café noir"\n');
  file("split.el", '(| ("subject" "größe" "maß")\n "misc")\n');
  file("rules/size.js", 'export default ({ subject }) =>\n  (subject.includes("ö") ? 20 : 0);\n');
  const scores = file("scores/all.SCORE", ';; Zoë\n(("subject"\n  ("größe" 1)))\n');
  await daemon.start();
  const upload = (path, text) => daemon.post(path, save(text));
  await upload("/scores/kill-file", '(gnus-kill "Subject" "Größe")\n');
  await upload("/opml", `<opml><body>\n<outline text="Töpfe">\n<outline xmlUrl="${origin}/"/></outline></body></opml>`);
  await upload("/newsrc", `(setq gnus-newsrc-alist\n '(("nnml:inbox" 2 nil nil (nnml "") ((comment . "Größe")))))\n`);
  expect((await daemon.sync()).errors).toEqual([]);

  expect((await daemon.get("/identities")).identities[0].name).toBe("Zoë");
  expect((await daemon.post("/servers/nnml/split", message("Größe"))).destinations[0].group).toBe("nnml:maß");
  const { rules } = await daemon.get("/groups/nnml:inbox/articles/1/score");
  expect(rules).toHaveLength(3);
  expect((await daemon.get("/topics")).topics).toMatchObject([{ path: "Töpfe" }]);
  expect(await daemon.group("nnml:inbox")).toMatchObject({ level: 2, parameters: { comment: "Größe" } });

  const starts = (path, text) => expect(readFileSync(path).subarray(0, save(text).length)).toEqual(save(text));
  starts(scores, ';; Zoë\n(("subject"\n  ("größe" 1)');
  expect((await daemon.cli("add", nnml({ a: [message("a")] }).directory, "--name", "more")).status).toBe(0);
  starts(daemon.configFile, config.slice(0, config.indexOf("  nnml")));
});

test("a file in an encoding that nothing names is reported with its line, and left alone", async () => {
  const gbk = (text) => iconv.encode(text, "gbk");
  const daemon = new Daemon({ servers: { nnml: { ...nnml({ inbox: [message("kiln")] }), splitFile: "split.el" } } });
  const bytes = gbk('(("subject"\n  ("陶瓷" 1)))\n');
  const scores = write(join(daemon.home, "scores/all.SCORE"), bytes);
  write(join(daemon.home, "scores/inbox.SCORE"), '(("subject" ("kiln" 7)))');
  write(join(daemon.home, "split.el"), gbk('(|\n "陶瓷")'));
  await (await daemon.start()).sync();
  const cause = /line 2 is not UTF-8/i;

  expect((await daemon.post("/scores/check")).problems).toMatchObject([
    { file: "all.SCORE", message: expect.stringMatching(cause) },
  ]);
  expect((await daemon.article("nnml:inbox", 1)).score).toBe(7);
  await expect(daemon.post("/scores/rules", { key: "from", match: "a" })).rejects.toThrow(cause);
  expect(readFileSync(scores)).toEqual(bytes);
  expect((await daemon.post("/servers/nnml/split", message("a"))).problems.join()).toMatch(cause);
  await expect(daemon.post("/scores/kill-file?group=nnml:inbox", gbk('\n(gnus-kill "From" "陶瓷")'))).rejects.toThrow(
    cause,
  );
  await expect(daemon.post("/newsrc", gbk("a: 1\n陶瓷: 1\n"))).rejects.toThrow(cause);
  expect((await daemon.post("/opml", gbk('<opml>\n<outline text="陶瓷"/></opml>'))).problems.join()).toMatch(cause);
  write(daemon.configFile, gbk("listen: 127.0.0.1:0\nscoreDir: 陶瓷\n"));
  expect(await daemon.cli("serve")).toMatchObject({ status: 2, stderr: expect.stringMatching(cause) });
});
