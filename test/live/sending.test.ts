import { expect, test } from "vitest";
import { writing } from "../daemon/compose/setup.ts";
import { startDovecot } from "../lab/dovecot.ts";
import { startInn } from "../lab/inn.ts";
import { startSmtp } from "../lab/smtp.ts";
import { Daemon } from "../support/daemon.ts";
import { message } from "../support/messages.ts";
import { scratch } from "../support/scratch.ts";

const address = "ada@example.org";

test("mail goes to aiosmtpd under TLS, and not past a strange certificate, a wrong password or a refusal", async () => {
  const { options, tlsPort, taken } = await startSmtp();
  const identities = {
    default: { address, smtp: options },
    implicit: { address, smtp: { ...options, tls: "implicit", port: tlsPort } },
    doubting: { address, smtp: { ...options, ca: undefined } },
    forgetful: { address, smtp: { ...options, password: "wrong" } },
  };
  const { draft, send } = writing(await Daemon.synced({}, { identities }));
  const mail = async (identity, to = "zoë@bücher.example") =>
    send(
      await draft("new", [], { identity, headers: { to, subject: "é".repeat(900) }, body: `.${"long ".repeat(900)}` }),
    );

  await expect(mail("doubting")).rejects.toThrow(/certificate that cannot be trusted/);
  await expect(mail("forgetful")).rejects.toThrow(/refused the login of alice with "535/);
  await expect(mail("default", "wen@example.org, nobody@example.org")).rejects.toThrow(/550 5.1.1 No such user here/);
  expect([(await mail("default")).state, (await mail("implicit")).state]).toEqual(["sent", "sent"]);
  const expected = { from: address, to: ["zoë@xn--bcher-kva.example"], tls: true, loggedIn: true };
  expect(taken()).toMatchObject([expected, expected]);
});

test("INN takes a follow-up, its replacement and its cancel, and its refusal keeps the draft", async () => {
  const [inn, group] = [await startInn({ auth: true }), "news:craft.pottery"];
  await inn.load([message("a", { From: "mira@example.org", Newsgroups: "craft.pottery" })]);
  const news = { ...inn.config, subscribe: ["craft.*"] };
  const { daemon, draft, edit, send, marks } = writing(
    await Daemon.synced({ news }, { identities: { default: { name: "Adá", address } } }),
    group,
  );
  const present = async () => (await daemon.sync(), (await daemon.articles(group)).map(({ number }) => number));
  await expect(draft("cancel", [1])).rejects.toThrow(/400 You can cancel only your own posts/);

  const followup = await draft("followup", [1], {
    headers: { newsgroups: "no.such.group" },
    body: "Très bien.\n.\nEnd.\n",
  });
  await expect(send(followup)).rejects.toThrow(/502 .*refused the post with "441/);
  await edit(followup, { headers: { newsgroups: "craft.pottery" } });
  await inn.stop();
  expect([(await send(followup)).state, await marks(1)]).toEqual(["queued", []]);
  await inn.start();
  await expect.poll(present).toEqual([1, 2]);
  expect(await daemon.article(group, 2)).toMatchObject({
    parent: 1,
    from: { name: "Adá" },
    text: "Très bien.\n.\nEnd.\n",
  });
  expect(await marks(1)).toEqual(["reply"]);

  await send(await draft("supersede", [2], { body: "Better.\n" }));
  await expect.poll(present).toEqual([1, 3]);
  await send(await draft("cancel", [3]));
  await expect.poll(present).toEqual([1]);
});

test("the copy goes to an IMAP folder and to local stores", async () => {
  const [smtp, dovecot] = [await startSmtp(), await startDovecot()];
  const local = (backend) => ({ backend, directory: scratch() });
  const servers = {
    imap: dovecot.config,
    nnmh: local("nnmh"),
    nnmaildir: local("nnmaildir"),
    nnfolder: local("nnfolder"),
  };
  const gcc = Object.keys(servers).map((server) => `${server}:kept`);
  const { daemon, draft, send } = writing(
    await Daemon.synced(servers, { identities: { default: { address, gcc, smtp: smtp.options } } }),
  );
  const { messageId, error } = await send(
    await draft("new", [], { headers: { to: "zoë@example.org" }, body: "Voilà.\n" }),
  );
  expect(error).toBeNull();
  for (const group of gcc)
    expect(await daemon.article(group, 1)).toMatchObject({ messageId, text: "Voilà.\n", marks: ["read"] });
});
