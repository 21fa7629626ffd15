import { execFileSync } from "node:child_process";
import { chownSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { makeCertificates } from "../support/certificates.ts";
import { message } from "../support/messages.ts";
import { scratch } from "../support/scratch.ts";
import { dovecotConfig, mailAccount, SERVER } from "./dovecot-config.js";
import { freePort, HOST, launch } from "./processes.ts";

const LOGIN = { user: "alice", password: "open-sesame" };

/**
 * A real Dovecot on loopback until the test ends, with IMAP and POP3. Its folders are separated by ".".
 * - `settings`: more lines for dovecot.conf
 * - `certifiedNames`: whom its certificate is for, if not this host
 */
export async function startDovecot({ settings = "", certifiedNames = `DNS:localhost,IP:${HOST}` } = {}) {
  const [root, { user, group, uid, gid }] = [scratch(), mailAccount()];
  const ports = { imap: await freePort(), imaps: await freePort(), pop3: await freePort(), pop3s: await freePort() };
  const how = { uid, gid, cwd: root, env: { PATH: process.env.PATH } };
  const configFile = join(root, "dovecot.conf");
  const doveadm = (command, args, input) =>
    execFileSync("doveadm", ["-c", configFile, ...command.split(" "), "-u", LOGIN.user, ...args], {
      ...how,
      input,
      encoding: "utf8",
      stdio: "pipe",
    }).trim();
  const folders = () => doveadm("mailbox list", []).split("\n");
  const named = (name, folder) => ["mailbox", folder, "header", "Message-ID", `<${name}@example.org>`];
  const field = (name, folder) =>
    Array.from(doveadm("fetch", [name, "mailbox", folder]).matchAll(/^[\w.-]+: ?(.*)$/gm), ([, value]) => value);
  let server;

  const options = { host: HOST, port: ports.imap, tls: "starttls", ca: join(root, "ca.pem"), ...LOGIN };
  const dovecot = {
    /** For the IMAP back end. `config` is the same for the daemon's configuration, and `pop` for POP3. */
    options,
    config: { backend: "nnimap", ...options },
    pop: { ...options, port: ports.pop3 },
    /** `imaps` and `pop3s` have implicit TLS. */
    ports,
    doveadm,
    log: () => readFileSync(join(root, "server.log"), "utf8"),
    async start() {
      rmSync(join(root, "run/master.pid"), { force: true });
      server = await launch([SERVER, "-F", "-c", configFile], ports.imap, how);
    },
    /** Drops the clients and keeps the mail. */
    stop: async () => server?.stop(),
    setPassword: (password) =>
      writeFileSync(join(root, "passwd"), `${LOGIN.user}:{PLAIN}${password}:${uid}:${gid}::${root}\n`),
    /** Stores whole messages in order, making the folder if need be. */
    deliver(folder, ...messages) {
      if (folder !== "INBOX" && !folders().includes(folder)) doveadm("mailbox create", ["-s", folder]);
      for (const each of messages) doveadm("save", ["-m", folder], each);
    },
    /** Delivers what `message` makes of each name. `flag`, `unflag` and `expunge` take such a name too. */
    add: (folder, ...names) => dovecot.deliver(folder, ...names.map((name) => message(name))),
    flag: (folder, name, flags) => void doveadm("flags add", [flags, ...named(name, folder)]),
    unflag: (folder, name, flags) => void doveadm("flags remove", [flags, ...named(name, folder)]),
    expunge: (folder, name) => void doveadm("expunge", named(name, folder)),
    subjects: (folder) => field("hdr.subject", folder),
    /** Each message's flags in one sorted line, without \Recent. */
    flags: (folder) =>
      field("flags", folder).map((line) => (line.replace("\\Recent", "").match(/\S+/g) ?? []).sort().join(" ")),
    /** Gives the folder a new UIDVALIDITY and UIDs from 1. Flags stay. */
    renumber(folder) {
      const validity = Number(doveadm("mailbox status", ["uidvalidity", folder]).split("=").at(-1));
      const path = doveadm("mailbox path", [folder]);
      for (const file of readdirSync(path)) if (/^dovecot(\.index|-uidlist)/.test(file)) rmSync(join(path, file));
      doveadm("mailbox update", ["--uid-validity", String(validity + 1), folder]);
    },
  };

  chownSync(root, uid, gid);
  const tls = `ssl = yes\nssl_cert = <${root}/cert.pem\nssl_key = <${root}/key.pem\n`;
  writeFileSync(configFile, dovecotConfig({ root, user, group, host: HOST, ports, settings: tls + settings }));
  dovecot.setPassword(LOGIN.password);
  makeCertificates(how, certifiedNames);
  // Dovecot takes a second to stop in good order.
  onTestFinished(() => server?.stop(undefined, "SIGKILL"));
  await dovecot.start();
  return dovecot;
}
