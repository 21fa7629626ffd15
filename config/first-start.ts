import { existsSync, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { helpMbox } from "./help-group.ts";
import { replaceFile } from "./replace-file.ts";

const COMMENTED_CONFIG = `# The configuration of tidings. Every key is described in docs/configuration.md.
# Relative paths start at this file's folder, and ~ is your home folder.
# After an edit, run "tidings reload". "tidings add" writes servers here for you.

# listen: 127.0.0.1:7119
# dataDir: ~/.local/share/tidings
# scoreDir: scores                 # ~/News has the score files of Gnus
# rulesDir: rules                  # scripts

# identities:                      # to write mail
#   default: { name: Ada, address: ada@example.org, smtp: { host: smtp.example.org, user: ada } }

# Servers to copy under "servers" below:
#
#   news:
#     backend: nntp
#     host: news.example.org
#     tls: starttls                # implicit, starttls or none
#     user: ada
#     passwordCommand: pass show news
#     subscribe: ["comp.lang.*"]
#     interval: 10m                # on any server; off to sync only when asked
#   work: { backend: nnimap, host: imap.example.org, user: ada, passwordCommand: pass show work }
#   mail: { backend: nnml, directory: ~/Mail }
#   old: { backend: nnmbox, file: ~/mbox }
#   feeds:
#     backend: nnrss
#     feeds: { kiln: "https://example.org/kiln.xml" }
#   all:
#     backend: nnvirtual
#     groups: { everything: "^(feeds|news):" }

servers:
  # A few articles on the basics. Run "tidings unsubscribe help:tidings" when you have had enough of them.
  help:
    backend: nnmbox
    file: help.mbox
`;

/** Writes a commented configuration and the help group, unless there is a configuration. Says whether it did. */
export function writeFirstConfig(file: string, now: Date): boolean {
  if (existsSync(file)) return false;
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  const help = join(dirname(file), "help.mbox");
  // One that is there may hold mail that was moved into it.
  if (!existsSync(help)) replaceFile(help, helpMbox(now));
  replaceFile(file, COMMENTED_CONFIG);
  return true;
}
