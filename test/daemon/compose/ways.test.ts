import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newsServer, reply } from "../../support/news-server.ts";
import { scratch, write } from "../../support/scratch.ts";
import { smtpServer } from "../../support/smtp-server.ts";
import { letter, writer } from "./setup.ts";

test("sendmail gets addresses as arguments, and SMTP logs in but never goes without the TLS that was asked for", async () => {
  const [folder, other] = [scratch(), await smtpServer()];
  const [script, status] = [join(folder, "sendmail"), join(folder, "status")];
  write(script, `cd ${folder}; printf '%s\\n' "$@" >args; cat >message; echo "No relay" >&2; exit $(cat status)`);
  const address = "ada@example.org";
  const identities = {
    local: { address, sendmail: `sh ${script}` },
    strict: { address, smtp: { ...other.options, tls: "starttls", user: "ada", password: "secret" } },
    token: { address, smtp: { ...other.options, user: "ada", tokenCommand: "echo t0ken" } },
  };
  const { daemon, draft, send, queue } = await writer([letter("a")], { identities });
  const as = (identity) =>
    draft("new", [], { identity, headers: { to: "-x$HOME'@example.org", bcc: "b@example.org" } });

  await expect(send(await as("strict"))).rejects.toThrow(/refused STARTTLS with "502 no TLS"/);
  expect(other.heard.join()).not.toMatch(/AUTH|MAIL/);
  await send(await as("token"));
  expect(other.heard).toContain(`AUTH XOAUTH2 ${btoa("user=ada\x01auth=Bearer t0ken\x01\x01")}`);

  const local = await as("local");
  write(status, "67");
  await expect(send(local)).rejects.toThrow(/status 67: "No relay"/);
  write(status, "75");
  expect((await send(local)).state).toBe("queued");
  write(status, "0");
  await daemon.sync();
  expect(await queue()).toMatchObject([{ identity: "strict", state: "refused" }]);
  expect(readFileSync(join(folder, "args"), "utf8")).toBe(
    `-i\n-f\n${address}\n--\n-x$HOME'@example.org\nb@example.org\n`,
  );
  expect(readFileSync(join(folder, "message"), "utf8")).not.toMatch(/\bb@example|\r/);
});

test("a post that was cut off is looked for before it is repeated, and is not repeated when its mail is", async () => {
  const news = await newsServer();
  const server = { posts: 0, stat: "223 0 <a@b>", status: "y", cuts: 0 };
  let posting = false;
  news.script = (line, { socket }) => {
    if (line === "POST") return ((posting = true), reply("340 go on"));
    if (line.startsWith("STAT <")) return reply(server.stat);
    if (line === "LIST ACTIVE craft") return reply("215 groups", [`craft 0 1 ${server.status}`]);
    if (line !== ".") return posting ? "" : undefined;
    posting = false;
    server.posts++;
    return server.cuts-- > 0 ? (socket.destroy(), "") : reply("240 taken");
  };
  const { smtp, draft, edit, send } = await writer([letter("a")], { servers: { news: news.config } });
  const post = (headers) => draft("new", [], { headers: { newsgroups: "craft", subject: "Kilns", ...headers } });
  const outcome = async (how) => {
    Object.assign(server, { posts: 0, cuts: 1 }, how);
    return [(await send(await post())).state, server.posts];
  };
  expect(await outcome({})).toEqual(["sent", 1]);
  expect(await outcome({ stat: "430 no such article" })).toEqual(["sent", 2]);
  expect(await outcome({ status: "m" })).toEqual(["held", 1]);

  server.posts = 0;
  smtp.script = (line) => (line.includes("<wne@") ? "550 Who" : undefined);
  const both = await post({ cc: "wne@example.org" });
  await expect(send(both)).rejects.toThrow(/It was posted, but not mailed.*550 Who/);
  const { messageId } = await edit(both, { headers: { cc: "wen@example.org" } });
  expect([await send(both), server.posts, smtp.taken.length]).toMatchObject([{ state: "sent", messageId }, 1, 1]);
});
