import { expect, test } from "vitest";
import { at, Daemon } from "../support/daemon.ts";
import { mbox, message, nnml } from "../support/messages.ts";
import { scratch, write } from "../support/scratch.ts";

const INBOX = "mail:inbox";
const FILE = "begin 644 abc.txt\n#86)C\n`\nend\n";

test("an article is treated on request", async () => {
  const body = `> Byq\nArj \njbeqf\n${FILE}-- \nNqn\n`;
  const daemon = await Daemon.synced({ mail: nnml({ inbox: [message("a", { body }), message("b", { body: "é" })] }) });
  const read = (query) => daemon.get(at(INBOX, `/articles/${query}`));
  const article = await read("1?rot13=true&flowed=true&sections=true&embedded=true&header=subject");
  expect(article.headers).toEqual([{ name: "Subject", value: "On a" }]);
  expect(article.sections.map(({ kind }) => kind)).toEqual(["quote", "text", "signature"]);
  expect(article.text).toMatch(/^> Old\nNew words\n/);
  expect(String((await daemon.request("GET", article.attachments[0].url)).bytes)).toBe("abc");
  expect(await read("1")).toMatchObject({ text: body, attachments: [] });
  expect((await read("2?charset=Latin1")).text).toBe("Ã©");
  await expect(read("2?charset=klingon")).rejects.toThrow(/400.*"klingon"/);

  const options = ["--headers", "message-*", "--embedded", "--hide-quotes", "--hide-signature"];
  expect((await daemon.cli("read", "inbox", "1", ...options)).stdout).toBe(
    "Article: mail:inbox 1\nMessage-ID: <a@example.org>\nAttachment 1: abc.txt (text/plain, 3 bytes)\n\n" +
      "[quote, 1 line]\nArj \njbeqf\n[Attachment: abc.txt]\n[signature, 2 lines]\n",
  );
});

test("a digest's messages are listed, read and filed", async () => {
  const enclosed = [message("x"), message("y", { body: FILE }), message("z")];
  const body = `${enclosed.map((text) => `--b\n\n${text}\n`).join("")}--b--\n`;
  const digest = message("d", { "Content-Type": "multipart/digest; boundary=b", body });
  const file = `${scratch()}/mbox`;
  write(file, mbox(message("o")));
  const daemon = await Daemon.synced({
    mail: nnml({ inbox: [digest, message("plain")], lists: [message("l")] }),
    docs: { backend: "nndoc", file },
  });
  const [document] = (await daemon.get("/groups?server=docs")).groups;
  const messages = await daemon.list(at(INBOX, "/articles/1/digest"), "messages", 2);
  expect(messages.map(({ position, subject }) => `${position} ${subject}`)).toEqual(["1 On x", "2 On y", "3 On z"]);
  const { attachments } = (await daemon.request("GET", `${messages[1].url}?embedded=true`)).json;
  expect(String((await daemon.request("GET", attachments[0].url)).bytes)).toBe("abc");
  expect((await daemon.cli("digest", "inbox", "1")).stdout).toMatch(/^1 {2}Ada {2}On x\n2 /);
  expect((await daemon.cli("read", "inbox", "1", "-m", "3", "--raw")).stdout).toBe(enclosed[2]);
  for (const position of [0, 4])
    await expect(daemon.get(at(INBOX, `/articles/1/digest/${position}`))).rejects.toThrow("404");
  expect((await daemon.get(at(INBOX, "/articles/2/digest"))).messages).toEqual([]);

  await expect(daemon.post(at(INBOX, "/articles/2/burst"))).rejects.toThrow(/409.*no digest/);
  await expect(daemon.post(at(INBOX, "/articles/1/burst"), { to: document.id })).rejects.toThrow(
    /409.*cannot be written/,
  );
  expect((await daemon.cli("burst", "inbox", "1", "lists")).stdout).toBe("Filed 3 messages in mail:lists: 2-4\n");
  expect((await daemon.article("mail:lists", 4)).text).toBe("Words on z.\n");
  expect(await daemon.post(at(INBOX, "/articles/1/burst"))).toMatchObject({ count: 3, articles: "3-5" });
  expect(await daemon.group(INBOX)).toMatchObject({ total: 5, unread: 5 });
});
