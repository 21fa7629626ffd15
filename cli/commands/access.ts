import { spawn } from "node:child_process";
import type { Command } from "commander";
import { connect } from "../connect.ts";
import { show } from "../output.ts";
import { table } from "../table.ts";

export function accessCommands(program: Command): void {
  program
    .command("open")
    .description("open the web reader in a browser, signed in")
    .option("--print", "only print the link")
    .action(async ({ print }: { print?: boolean }, command: Command) => {
      const url = await connect(command).tokens.signInLink();
      const browser = process.env.BROWSER || (process.platform === "darwin" ? "open" : "xdg-open");
      // The link is printed either way, so a missing browser is no error.
      if (!print)
        spawn(browser, [url], { detached: true, stdio: "ignore" })
          .on("error", () => {})
          .unref();
      show(command, { url }, () => (print ? [url] : ["If no browser opens, use this link within two minutes:", url]));
    });

  const token = program.command("token").description("manage read-only tokens for scripts");
  token
    .command("add")
    .description("make one and print it, this once")
    .argument("<name>")
    .action(async (name: string, _options: unknown, command: Command) => {
      const made = await connect(command).tokens.add(name);
      show(command, made, () => [made.token]);
    });
  token
    .command("list")
    .description("list their names")
    .action(async (_options: unknown, command: Command) => {
      const listed = await connect(command).tokens.list();
      const rows = listed.tokens.map(({ name, createdAt }) => [name, createdAt.slice(0, 10)]);
      show(command, listed, () => (rows.length > 0 ? table("ll", rows) : ["There are no read-only tokens."]));
    });
  token
    .command("revoke")
    .description("end one")
    .argument("<name>")
    .action(async (name: string, _options: unknown, command: Command) => {
      await connect(command).tokens.revoke(name);
      show(command, { revoked: name }, () => [`Revoked ${name}.`]);
    });
}
