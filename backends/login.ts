import { exec } from "node:child_process";
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { join } from "node:path";
import type { z } from "zod";
import { findEntry, parseAuthinfo, type AuthinfoEntry } from "../formats/authinfo.ts";
import { codeOf, messageOf } from "../formats/errors.ts";
import { limits } from "../formats/limits.ts";
import { decodeSavedFile } from "../formats/saved-file.ts";
import type { OptionTools } from "./backend.ts";
import { SourceError } from "./source-error.ts";

/** How long a refusal answers for the same login, so that a run of requests does not lock the account. */
const REFUSAL_HOLDS = 60_000;

export interface LoginOptions {
  host: string;
  port: number;
  user?: string;
  password?: string;
  passwordCommand?: string;
  /** Prints an OAuth2 access token, which then stands in for the password. */
  tokenCommand?: string;
}

export interface Credentials {
  user: string;
  password: string | undefined;
}

/** The keys of a login, to spread into a server's schema. */
export function loginKeys({
  z,
}: OptionTools): Record<"user" | "password" | "passwordCommand", z.ZodOptional<z.ZodString>> {
  const text = z.string({ error: "expected text (put it in quotes)" }).min(1);
  const line = text.regex(/^[^\0\r\n]*$/, "must be one line");
  return { user: line.optional(), password: line.optional(), passwordCommand: text.optional() };
}

/** A failure that only the user can mend. */
export function loginError(message: string): SourceError {
  return new SourceError("auth", message, { wholeServer: true, permanent: true });
}

/** One account, shared by all connections to its server. */
export class Login {
  readonly #options: LoginOptions;
  readonly #services: readonly string[];
  readonly #now: () => number;
  #accepted: Credentials | undefined;
  #refused: { credentials: Credentials; error: SourceError; until: number } | undefined;
  #turn: Promise<unknown> = Promise.resolve();

  /** `services` are what a line in ~/.authinfo may give in place of the port, such as `nntp`. */
  constructor(options: LoginOptions, services: readonly string[], now: () => number) {
    this.#options = options;
    this.#services = services;
    this.#now = now;
  }

  /**
   * Has `send` log in, which throws a `loginError` when the server refuses. False when no login is configured.
   * Callers take turns until one succeeds, so that a wrong password is sent once and a passphrase asked for once.
   */
  use(signal: AbortSignal, send: (credentials: Credentials) => Promise<void>): Promise<boolean> {
    if (this.#accepted) return this.#attempt(signal, send);
    const attempt = this.#turn.then(() => this.#attempt(signal, send));
    this.#turn = attempt.catch(() => {});
    return attempt;
  }

  async #attempt(signal: AbortSignal, send: (credentials: Credentials) => Promise<void>): Promise<boolean> {
    signal.throwIfAborted();
    const credentials = this.#accepted ?? (await findCredentials(this.#options, this.#services, signal));
    if (!credentials) return false;
    const refused = this.#refused;
    const same =
      refused?.credentials.user === credentials.user && refused.credentials.password === credentials.password;
    if (same && this.#now() < refused.until) throw refused.error;
    try {
      await send(credentials);
      this.#accepted = credentials;
      return true;
    } catch (error) {
      if (error instanceof SourceError && error.fault === "auth") {
        this.#accepted = undefined;
        this.#refused = { credentials, error, until: this.#now() + REFUSAL_HOLDS };
      }
      throw error;
    }
  }
}

async function findCredentials(
  options: LoginOptions,
  services: readonly string[],
  signal: AbortSignal,
): Promise<Credentials | undefined> {
  const { host } = options;
  const given = options.password ?? (await printedSecret(options, signal));
  const saved = options.user && given ? undefined : await savedEntry(options, services);
  const [user, password] = [options.user ?? saved?.user, given ?? saved?.password];
  if (user === undefined && given) throw loginError(`There is a password for ${host} but no user name. Set "user".`);
  return user === undefined ? undefined : { user, password };
}

async function savedEntry(options: LoginOptions, services: readonly string[]): Promise<AuthinfoEntry | undefined> {
  const wanted = { host: options.host, user: options.user, ports: [String(options.port), ...services] };
  for (const name of [".authinfo", ".netrc"]) {
    const file = join(homedir(), name);
    const bytes = await readFile(file).catch((error: unknown) => {
      if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return undefined;
      throw loginError(`Cannot look for a login in ${file} (${messageOf(error)}). Make it readable, or remove it.`);
    });
    const entry = bytes && findEntry(parseAuthinfo(decodeSavedFile(bytes)), wanted);
    if (entry) return entry;
  }
  return undefined;
}

/** Neither the command nor its output goes into an error: either may hold the password. */
async function printedSecret(options: LoginOptions, signal: AbortSignal): Promise<string | undefined> {
  const { host, passwordCommand, tokenCommand } = options;
  const [secret, command] = tokenCommand ? ["token", tokenCommand] : ["password", passwordCommand];
  if (!command) return undefined;
  return new Promise((resolve, reject) => {
    const child = exec(command, { signal, timeout: limits.passwordCommandSeconds * 1000 }, (error, output) => {
      const [password] = output.split(/\r?\n/);
      if (signal.aborted) return reject(signal.reason);
      if (!error && password) return resolve(password);
      const failure = error?.killed ? "did not finish" : `failed with status ${error?.code ?? error?.signal}`;
      const outcome = error ? failure : `printed no ${secret}`;
      reject(loginError(`The ${secret}Command for ${host} ${outcome}. Run it in a shell to see why.`));
    });
    child.stdin?.end();
  });
}
