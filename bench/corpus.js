import { execFileSync } from "node:child_process";
import { existsSync, linkSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { here } from "./harness.js";

/** What is built is deterministic, so it is kept in the temporary folder for the next run. */
function once(marker, build) {
  if (existsSync(marker)) return;
  build();
  writeFileSync(marker, "");
}

/** A mailing list of `count` articles, as `nnml`, `maildir` or `mbox`, with the facts to check answers against. */
export function corpus(count, form = "nnml") {
  const folder = join(tmpdir(), `tidings-corpus-${count}`);
  once(join(folder, `${form}.done`), () => execFileSync(here("make-corpus"), [folder, String(count), "--forms", form]));
  return { folder, ...JSON.parse(readFileSync(join(folder, "facts.json"), "utf8")) };
}

/** The same articles in an nnml store of `groups` groups: bench, bench1, bench2 and so on. Gives its folder. */
export function spreadCorpus(count, groups) {
  const { folder } = corpus(count);
  const store = join(folder, `spread-${groups}`);
  once(`${store}.done`, () => {
    rmSync(store, { recursive: true, force: true });
    const each = count / groups;
    for (let group = 0; group < groups; group++) {
      const place = join(store, `bench${group || ""}`);
      mkdirSync(place, { recursive: true });
      for (let number = 1; number <= each; number++)
        linkSync(join(folder, `nnml/bench/${group * each + number}`), join(place, String(number)));
    }
  });
  return store;
}

/** A configuration that serves a corpus as the group nnml:bench, with its 200 rules. */
export function configFor({ folder }, directory = join(folder, "nnml")) {
  return { scoreDir: join(folder, "scores"), servers: { nnml: { backend: "nnml", directory } } };
}
