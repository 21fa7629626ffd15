import { Argument, type Command } from "commander";
import { candidatesFor } from "../completion/candidates.ts";
import { SCRIPTS, WANTS_FILE } from "../completion/scripts.ts";
import { forBash, splitLine } from "../completion/words.ts";

/** A daemon that does not answer must not freeze the shell. */
const PATIENCE = 3000;

export function completionCommands(program: Command): void {
  program
    .command("completion")
    .description("print the script that completes commands, options and groups in your shell")
    .addArgument(new Argument("<shell>").choices(Object.keys(SCRIPTS)))
    .action((shell: keyof typeof SCRIPTS) => void process.stdout.write(SCRIPTS[shell]));

  program
    .command("complete", { hidden: true })
    .argument("<line>", "the command line, up to the cursor")
    .option("--bash-tail <text>", "the end of it that bash will replace")
    .action(async (line: string, { bashTail }: { bashTail?: string }) => {
      setTimeout(() => process.exit(1), PATIENCE).unref();
      const typed = splitLine(line);
      const found = await candidatesFor(program, typed.words.slice(1));
      if (found === "files") return void (process.exitCode = WANTS_FILE);
      const lines = found.map(({ value, about }) =>
        bashTail === undefined ? [value, about].filter(Boolean).join("\t") : forBash(value, typed, bashTail),
      );
      process.stdout.write(lines.map((each) => `${each}\n`).join(""));
    });
}
