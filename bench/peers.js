// The programs that tidings is compared with. Each works in a home of its own, and is left out if it is not installed.
import { execFile, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { corpus } from "./corpus.js";
import { here, scratch, timed } from "./harness.js";

export function isInstalled(command) {
  const found = spawnSync(command, ["-v"], { env: { PATH: process.env.PATH, HOME: scratch() } }).error === undefined;
  if (!found) console.log(`${command} is not installed, and is left out.`);
  return found;
}

async function run(home, command, ...args) {
  const env = { PATH: process.env.PATH, HOME: home, LC_ALL: "C.UTF-8" };
  return (await promisify(execFile)(command, args, { env, maxBuffer: Infinity })).stdout;
}

export const emacs = (home, file, name) => run(home, "emacs", "-Q", "--batch", "-l", here(file), "-f", name);

/** Gives a function that has a running Gnus enter the corpus's group. Its overview file is written beforehand. */
export async function gnus(count) {
  const [home, { folder }] = [scratch(), corpus(count)];
  mkdirSync(join(home, "Mail/bench"), { recursive: true });
  for (let number = 1; number <= count; number++)
    symlinkSync(join(folder, `nnml/bench/${number}`), join(home, `Mail/bench/${number}`));
  cpSync(join(folder, "nnml/active"), join(home, "Mail/active"));
  cpSync(join(folder, "scores"), join(home, "News"), { recursive: true });
  await emacs(home, "gnus-enter.el", "bench-prepare");
  return async () => JSON.parse(await emacs(home, "gnus-enter.el", "bench-enter"));
}

/** Each indexes a maildir. `find` gives the Message-IDs of the newest 50 messages with a word. */
export const INDEXERS = {
  async mu(maildir) {
    const home = scratch();
    const mu = (verb, ...args) => run(home, "mu", verb, "--muhome", home, ...args);
    await mu("init", "--maildir", maildir);
    return {
      time: await timed(() => mu("index", "--quiet")),
      find: async (word) => idsIn(await mu("find", "-n", "50", "-s", "date", "-z", "-f", "i d f s", word), /^\S+/gm),
    };
  },

  async notmuch(maildir) {
    const home = scratch();
    writeFileSync(join(home, ".notmuch-config"), `[database]\npath=${home}\nmail_root=${maildir}\n`);
    const search = (word) => run(home, "notmuch", "search", "--limit=50", "--output=messages", word);
    return {
      time: await timed(() => run(home, "notmuch", "new", "--quiet")),
      find: async (word) => idsIn(await search(word), /(?<=^id:)\S+/gm),
    };
  },
};

const idsIn = (output, pattern) => (output.match(pattern) ?? []).map((id) => `<${id}>`);

/** A first fetch of some feeds, on 16 threads. */
export async function newsboat(urls) {
  const home = scratch();
  mkdirSync(join(home, ".newsboat"));
  writeFileSync(join(home, ".newsboat/urls"), `${urls.join("\n")}\n`);
  writeFileSync(join(home, ".newsboat/config"), "reload-threads 16\n");
  const time = await timed(() => run(home, "newsboat", "-x", "reload"));
  return { time, entries: Number.parseInt(await run(home, "newsboat", "-x", "print-unread")) };
}
