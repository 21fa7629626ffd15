import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";

export const SERVER = "/usr/sbin/dovecot";

/** Dovecot keeps no mail as root. */
export function mailAccount() {
  if (!existsSync(SERVER)) throw new Error("Dovecot is not installed. Run test/lab/install as root.");
  const who = process.getuid() === 0 ? ["nobody"] : [];
  const id = (flag) => execFileSync("id", [flag, ...who], { encoding: "utf8" }).trim();
  return { user: id("-un"), group: id("-gn"), uid: Number(id("-u")), gid: Number(id("-g")) };
}

/** A dovecot.conf that keeps everything under `root` and needs no privileges. Port 0 turns a listener off. */
export function dovecotConfig({ root, user, group, host, ports, settings }) {
  const listeners = (name) => `service ${name}-login {
  chroot =
  inet_listener ${name} {
    port = ${ports[name]}
  }
  inet_listener ${name}s {
    port = ${ports[`${name}s`]}
  }
}`;
  const accounts = (kind) => `${kind} {
  driver = passwd-file
  args = ${root}/passwd
}`;
  return `protocols = imap pop3
listen = ${host}
hostname = mail.example.test
base_dir = ${root}/run
state_dir = ${root}/state
mail_temp_dir = ${root}
log_path = ${root}/server.log
sendmail_path = /bin/false
default_login_user = ${user}
default_internal_user = ${user}
default_internal_group = ${group}
first_valid_uid = 1
ssl = no
auth_mechanisms = plain login
auth_failure_delay = 0
mail_location = maildir:${root}/Maildir
mail_fsync = never
mail_max_userip_connections = 50
namespace inbox {
  inbox = yes
}
${accounts("passdb")}
${accounts("userdb")}
service anvil {
  chroot =
  unix_listener anvil-auth-penalty {
    mode = 0
  }
}
${listeners("imap")}
${listeners("pop3")}
${settings}
`;
}
