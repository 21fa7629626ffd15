import { Option, type Command } from "commander";
import type { AddOptions } from "../add-server.ts";

export function addCommand(program: Command): void {
  program
    .command("add")
    .description("add a feed, a site's feed, a newsgroup, an mbox, a mail directory or an OPML file")
    .argument("<source>", "a URL or a path")
    .option("--name <name>", "what to call the feed or the server")
    .option("--topic <path>", "the topic to put it in, as in Mail/Lists")
    .addOption(
      new Option("--tls <how>", "for a news server (default: by the URL, never none)").choices([
        "implicit",
        "starttls",
        "none",
      ]),
    )
    .option("--ca <file>", "for a news server: the certificate authority to trust")
    .addHelpText(
      "after",
      `
Examples:
  tidings add https://example.org/
  tidings add nntp://news.example.org/comp.lang.lisp
  tidings add nntps://ada@news.example.org/    password from ~/.authinfo
  tidings add ~/mbox --name old
  tidings add ~/Mail
  tidings add subscriptions.opml`,
    )
    .action(async (source: string, options: AddOptions, command: Command) => {
      await (await import("../add-source.ts")).addSource(source, options, command);
    });
}
