import { HOST } from "./processes.ts";

export const FOLDERS = {
  etc: "etc",
  filter: "etc",
  db: "db",
  run: "run",
  log: "log",
  http: "log",
  tmp: "tmp",
  spool: "spool",
  articles: "spool/articles",
  overview: "spool/overview",
  incoming: "spool/incoming",
  outgoing: "spool/outgoing",
  archive: "spool/archive",
};

/** The files of a new INN under `root`, by path. */
export function innFiles({ root, port, user, passwordHash, auth, transit }) {
  const settings = {
    ...Object.fromEntries(Object.entries(FOLDERS).map(([name, path]) => [`path${name}`, `${root}/${path}`])),
    pathnews: "/usr/lib/news",
    bindaddress: HOST,
    port,
    server: HOST,
    domain: "example.test",
    pathhost: "news.example.test",
    fromhost: "news.example.test",
    complaints: "abuse@example.test",
    mta: `"cat >>${root}/log/unsent-mail # %s"`,
    mailcmd: "/bin/true",
    hismethod: "hisv6",
    ovmethod: "tradindexed",
    artcutoff: 0,
    maxartsize: 0,
    localmaxartsize: 0,
    remembertrash: false,
    icdsynccount: 1000,
    nnrpdloadlimit: 0,
    nnrpdflags: '"-n"',
    tlscapath: root,
    tlscertfile: `${root}/cert.pem`,
    tlskeyfile: `${root}/key.pem`,
  };
  const anonymous = auth ? {} : { default: '"<anonymous>"' };
  return {
    "etc/inn.conf": lines(settings),
    "etc/readers.conf": [
      block("auth local", { hosts: HOST, auth: `"ckpasswd -f ${root}/etc/passwd"`, ...anonymous }),
      block("access anonymous", { users: '"<anonymous>"', newsgroups: '"*,!private.*"', access: "RPN" }),
      block("access known", { users: user, newsgroups: '"*"', access: "RPN" }),
    ].join(""),
    "etc/passwd": `${user}:${passwordHash}\n`,
    "etc/incoming.conf": transit ? block("peer local", { hostname: HOST }) : "",
    "etc/newsfeeds": "ME:!*::\n",
    "etc/moderators": "*:%s@moderators.example.test\n",
    "etc/storage.conf": block("method tradspool", { newsgroups: "*", class: 0 }),
    "db/active": ["control", "control.cancel", "junk"].map((name) => `${name} 0000000000 0000000001 n\n`).join(""),
    "db/active.times": "",
    "db/newsgroups": "",
    "db/history": "",
  };
}

function lines(settings) {
  return Object.entries(settings)
    .map((setting) => `${setting.join(": ")}\n`)
    .join("");
}

function block(title, settings) {
  return `${title} {\n${lines(settings)}}\n`;
}
