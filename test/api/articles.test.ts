import { existsSync, readdirSync, readFileSync } from "node:fs";
import { parse as parseDisposition } from "content-disposition";
import { expect, test } from "vitest";
import { at, Daemon } from "../support/daemon.ts";
import { input } from "../support/local-stores.ts";
import { message, nnml } from "../support/messages.ts";
import { newsServer } from "../support/news-server.ts";
import { site } from "../support/servers.ts";

const INBOX = "mail:inbox";

test("an article is decoded, its HTML is safe, its bytes are its own, and reading marks nothing", async () => {
  const latin1 = Buffer.from(
    message("café", { "Message-ID": "<a@example.org>", "Content-Type": "text/plain; charset=iso-8859-1" }),
    "latin1",
  );
  const body = `<p onclick="go()">Hot <b>kiln</b></p><script>go()</script><a href="javascript:go()">link</a>
    <img src="https://example.org/pixel.png">`;
  const html = message("page", { "Content-Type": "text/html", body });
  const daemon = await Daemon.synced({ mail: nnml({ inbox: [latin1, html] }) });

  expect(await daemon.article(INBOX, 1)).toMatchObject({
    group: INBOX,
    subject: "On café",
    from: { name: "Ada", address: "ada@example.org" },
    date: "2024-03-04T09:00:00.000Z",
    text: "Words on café.\n",
    html: null,
    attachments: [],
  });
  for (const path of ["/articles/1/raw", `/messages/${encodeURIComponent("<a@example.org>")}/raw`]) {
    const { bytes, headers } = await daemon.request("GET", `/v1${at(INBOX, path)}`);
    expect([bytes, headers["content-type"]]).toEqual([latin1, "message/rfc822"]);
  }
  const page = await daemon.article(INBOX, 2);
  expect(page).toMatchObject({ blockedImages: 1, text: expect.stringContaining("Hot kiln") });
  expect(page.html).toContain("<b>kiln</b>");
  expect(page.html).not.toMatch(/go\(\)|src="http/);
  expect((await daemon.get(at(INBOX, "/articles/2?images=true"))).html).toContain("https://example.org/pixel.png");
  expect((await daemon.group(INBOX)).unread).toBe(2);
});

test("attachments download under a safe name, whatever they are called", async () => {
  const names = [
    'a "b"; c.txt',
    "Prüfung 🔥.txt",
    "../../up.txt",
    "C:\\dir\\x.txt",
    "a\r\nX-Added: 1",
    "100%41",
    "",
    "x".repeat(20_000),
  ];
  const content = Buffer.from([0, 255, 13, 10, 128]);
  const part = (name, index) =>
    `--b\nContent-Type: ${index % 2 ? "text/html" : "imäge/日本"}\nContent-Transfer-Encoding: base64\n` +
    `Content-Disposition: attachment; filename*=utf-8''${encodeURIComponent(name)}\n\n${content.toString("base64")}\n`;
  const body = `${names.map(part).join("")}--b--\n`;
  const group = "a b%#?é";
  const daemon = await Daemon.synced({
    mail: nnml({ [group]: [message("files", { "Content-Type": "multipart/mixed; boundary=b", body })] }),
  });
  const { attachments } = await daemon.article(`mail:${group}`, 1);
  expect(attachments).toHaveLength(names.length);
  expect(attachments.slice(0, 2).map(({ filename }) => filename)).toEqual(names.slice(0, 2));
  for (const { url, filename, bytes } of attachments) {
    const reply = await daemon.request("GET", url);
    expect([reply.status, reply.bytes, bytes]).toEqual([200, content, content.length]);
    expect(filename).toMatch(/^[^/\\\r\n]{1,255}$/);
    expect(parseDisposition(reply.headers["content-disposition"])).toMatchObject({
      type: "attachment",
      parameters: { filename },
    });
    expect(reply.headers["x-content-type-options"]).toBe("nosniff");
    expect(reply.headers["content-security-policy"]).toContain("sandbox");
  }
});

test("older articles and parents are fetched on request, and a failing source has its own status", async () => {
  const news = await newsServer();
  news.add("craft", "a", "b", "c", "d");
  news.post("craft", "reply", { References: "<a@example.org>" });
  const daemon = await Daemon.synced({ news: { ...news.config, firstFetch: 2 } }, { prefetch: 0 });
  const craft = (path) => at("news:craft", path);
  expect(await daemon.post(craft("/older"), { count: 2 })).toMatchObject({ fetched: 2 });
  const { url } = await daemon.post(craft("/articles/5/parent"));
  expect((await daemon.request("GET", url)).json.text).toBe("Words on a.\n");
  await expect(daemon.post(craft("/articles/4/parent"))).rejects.toThrow(/404 .*does not answer/);

  await daemon.article("news:craft", 2);
  news.cancel("c");
  await expect(daemon.article("news:craft", 3)).rejects.toMatchObject({ status: 410 });
  await news.stop();
  await expect(daemon.article("news:craft", 4)).rejects.toMatchObject({ status: 503 });
  expect((await daemon.article("news:craft", 2)).text).toBe("Words on b.\n");
});

test("every awkward feed and mailbox in test/inputs reads as expected", async () => {
  const routes = {};
  const origin = await site(({ url }, reply) => reply.writeHead(200, routes[url].headers).end(routes[url].body));
  const cases = ["feeds", "mail"].flatMap((folder) =>
    readdirSync(input(folder))
      .filter((file) => !/\.(expected|second)\./.test(file))
      .map((file) => {
        const [name] = file.split(".");
        const expected = JSON.parse(readFileSync(input(`${folder}/${name}.expected.json`), "utf8"));
        const id = folder === "feeds" ? `feeds:${name}` : `${name}:inbox`;
        return { ...expected, folder, name, file, id, path: input(`${folder}/${file}`) };
      }),
  );
  const serve = ({ file, contentType = "application/xml" }, path) =>
    (routes[`/${file}`] = { headers: { "content-type": contentType }, body: readFileSync(path) });
  const servers = { feeds: { backend: "nnrss", feeds: {} } };
  for (const each of cases) {
    if (each.folder === "mail") servers[each.name] = { backend: "nnmbox", file: each.path };
    else servers.feeds.feeds[each.name] = `${origin}/${each.file}`;
    serve(each, each.path);
  }
  const daemon = await Daemon.synced(servers);

  for (const each of cases) {
    const overviews = await daemon.articles(each.id);
    expect(overviews, each.id).toHaveLength(each.count);
    for (const { textIncludes = [], ...fields } of each.articles) {
      const { number } = overviews.find(({ subject }) => subject === fields.subject);
      const { subject, from, date, link, text, attachments } = await daemon.article(each.id, number);
      expect({
        subject,
        fromName: from.name,
        fromAddress: from.address,
        date: date && date.replace(".000", ""),
        link: link?.replace(origin, "{base}"),
        attachments: attachments.map(({ filename }) => filename),
      }).toMatchObject(fields);
      for (const words of textIncludes) expect(text).toContain(words);
    }
    const second = input(`feeds/${each.name}.second.xml`);
    if (existsSync(second)) serve(each, second);
  }
  await daemon.sync();
  for (const { id, count, countAfterSecond = count } of cases)
    expect(await daemon.group(id)).toMatchObject({ id, total: countAfterSecond, error: null });
});
