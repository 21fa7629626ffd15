import { execFileSync } from "node:child_process";
import { appendFileSync, chownSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { makeCertificates } from "../support/certificates.ts";
import { message } from "../support/messages.ts";
import { scratch } from "../support/scratch.ts";
import { FOLDERS, innFiles } from "./inn-config.ts";
import { freePort, HOST, launch } from "./processes.ts";

const BIN = "/usr/lib/news/bin";
const LOGIN = { user: "alice", password: "open-sesame" };

/**
 * A real INN on loopback until the test ends. Anyone may read all but `private.*`.
 * - `auth`: every group needs the login
 * - `transit`: a client must send MODE READER first
 * - `implicitTls`: it also listens on `tlsPort`
 * - `certifiedNames`: whom its certificate is for, if not this host
 * - `root` and `whenOver`: outside a test, its folder and who is given the function that stops it
 */
export async function startInn({
  auth = false,
  transit = false,
  implicitTls = false,
  certifiedNames = `DNS:localhost,IP:${HOST}`,
  root = scratch(),
  whenOver = onTestFinished,
} = {}) {
  const port = await freePort();
  const env = { PATH: process.env.PATH, INNCONF: `${root}/etc/inn.conf`, SASL_PATH: `${root}/etc` };
  const how = { ...newsAccount(), cwd: root, env };
  const run = (command, ...args) => execFileSync(command, args, { ...how, encoding: "utf8", stdio: "pipe" }).trim();
  const control = (...words) => run(`${BIN}/ctlinnd`, "-t", "30", ...words);
  const feedSocket = join(root, "run/nntpin");
  let servers = [];

  chownSync(root, how.uid, how.gid);
  const passwordHash = run("openssl", "passwd", "-6", LOGIN.password);
  furnish(how, innFiles({ root, port, user: LOGIN.user, passwordHash, auth, transit }));
  makeCertificates(how, certifiedNames);
  run(`${BIN}/makedbz`, "-i", "-o", "-s", "200000");

  const options = { host: HOST, port, tls: "starttls", ca: join(root, "ca.pem"), ...LOGIN, subscribe: ["*"] };
  const inn = {
    /** For the back end. `config` is the same for the daemon's configuration. */
    options,
    config: { backend: "nntp", ...options },
    tlsPort: 0,
    async start() {
      rmSync(join(root, "run/innd.pid"), { force: true });
      servers.push(await launch([`${BIN}/innd`, "-f", "-N", "-u"], port, how));
      control("mode");
      if (!implicitTls) return;
      inn.tlsPort ||= await freePort();
      const reader = [`${BIN}/nnrpd`, "-D", "-f", "-n", "-S", "-4", HOST, "-p", String(inn.tlsPort)];
      servers.push(await launch(reader, inn.tlsPort, how));
    },
    /** Drops the clients and keeps the articles. */
    async stop() {
      // An idle innd acts on SIGTERM only when something wakes it.
      const wake = () =>
        void connect(feedSocket)
          .on("error", () => {})
          .resume()
          .end();
      for (const server of servers) await server.stop(wake);
      servers = [];
    },
    newGroup(name, description = "") {
      control("newgroup", name, "y", "lab");
      if (description) appendFileSync(join(root, "db/newsgroups"), `${name}\t${description}\n`);
    },
    /** Feeds whole messages in order, making their groups as needed. */
    async load(messages) {
      const texts = messages.map((each) => Buffer.from(each).toString("latin1"));
      const active = readFileSync(join(root, "db/active"), "utf8").match(/^\S+/gm);
      for (const name of new Set(texts.flatMap((text) => field(text, "Newsgroups").split(",")))) {
        if (!active.includes(name)) inn.newGroup(name);
      }
      await feed(feedSocket, texts);
    },
    /** Posts what `message` makes of each name, to one group or to several as in `"a.b,c.d"`. */
    add: (newsgroups, ...names) => inn.load(names.map((name) => message(name, { Newsgroups: newsgroups }))),
    cancel: (name) => void control("cancel", `<${name}@example.org>`),
  };
  whenOver(() => inn.stop());
  await inn.start();
  return inn;
}

function newsAccount() {
  if (!existsSync(`${BIN}/innd`)) throw new Error("INN is not installed. Run test/lab/install as root.");
  const [uid, gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "news"], { encoding: "utf8" })));
  if (![0, uid].includes(process.getuid()))
    throw new Error("INN runs only as news. Run the live tests as root or news.");
  return { uid, gid };
}

function furnish({ cwd, uid, gid }, files) {
  for (const folder of new Set(Object.values(FOLDERS))) mkdirSync(join(cwd, folder));
  for (const [path, text] of Object.entries(files)) writeFileSync(join(cwd, path), text);
  for (const path of [...Object.values(FOLDERS), ...Object.keys(files)]) chownSync(join(cwd, path), uid, gid);
}

function field(text, name) {
  return new RegExp(`^${name}:(.*(?:\\r?\\n[ \\t].*)*)`, "im").exec(text)?.[1].replace(/\s/g, "") ?? "";
}

/** With IHAVE, since the local socket refuses TAKETHIS. */
async function feed(path, texts) {
  const socket = connect(path);
  const replies = createInterface({ input: socket, crlfDelay: Infinity })[Symbol.asyncIterator]();
  const ask = async (text, expected) => {
    socket.write(text, "latin1");
    const { value } = await replies.next();
    if (!value?.startsWith(expected)) throw new Error(`INN answered "${value}" to ${text.slice(0, 400)}`);
  };
  try {
    await ask("", "20");
    for (const text of texts) {
      const article = `${field(text, "Path") ? "" : "Path: not-for-mail\n"}${text.replace(/\r?\n$/, "")}`;
      await ask(`IHAVE ${field(text, "Message-ID")}\r\n`, "335");
      await ask(`${article.replace(/(^|\n)\./g, "$1..").replace(/\r?\n/g, "\r\n")}\r\n.\r\n`, "235");
    }
  } finally {
    socket.destroy();
  }
}
