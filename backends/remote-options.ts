import { readFile } from "node:fs/promises";
import type { z } from "zod";
import { messageOf } from "../formats/errors.ts";
import { decodeSavedFile } from "../formats/saved-file.ts";
import type { OptionTools } from "./backend.ts";
import { SourceError } from "./source-error.ts";

export type Tls = "implicit" | "starttls" | "none";

/** How a server is reached. */
export interface RemoteOptions {
  host: string;
  port: number;
  tls: Tls;
  ca?: string;
  /** In milliseconds. */
  timeout: number;
}

interface RemoteKeys {
  host: z.ZodType<string>;
  port: z.ZodOptional<z.ZodType<number>>;
  tls: z.ZodOptional<z.ZodType<Tls>>;
  ca: z.ZodOptional<z.ZodType<string>>;
  timeout: z.ZodType<number>;
}

const LONGEST_TIMEOUT = 86_400_000;

/** To spread into a server's schema, which then ends with `withPort`. */
export function remoteKeys({ z, path, duration }: OptionTools): RemoteKeys {
  return {
    host: z.string().regex(/^(?:[^\s/:@]+|[\da-f.]*:[\da-f.]*:[\da-f:.]*)$/i, "expected a name or an address alone"),
    port: z.int().min(1).max(65_535).optional(),
    tls: z.enum(["implicit", "starttls", "none"]).optional(),
    ca: path.optional(),
    timeout: duration.refine((time) => time <= LONGEST_TIMEOUT, "expected 1d or less").default(30_000),
  };
}

/** One text or a list of them, which comes out as a list. */
export function textList({ z }: OptionTools, expected: string): z.ZodType<string[]> {
  return z.union([z.array(z.string()), z.string().transform((text) => [text])], { error: `expected ${expected}` });
}

/** Fills in `port` and `tls`, each from the other. With neither, TLS is implicit. */
export function withPort<Given extends { port?: number; tls?: Tls }>(
  given: Given,
  ports: { plain: number; implicit: number },
): Given & { port: number; tls: Tls } {
  const tls = given.tls ?? ((given.port ?? ports.implicit) === ports.implicit ? "implicit" : "starttls");
  return { ...given, tls, port: given.port ?? (tls === "implicit" ? ports.implicit : ports.plain) };
}

/** The host and port, for messages. */
export function addressOf({ host, port }: Pick<RemoteOptions, "host" | "port">): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

/** Without a usual port, so that a change of `tls` does not make another account of it. */
export function accountName(
  { user, host, port }: { user?: string | undefined; host: string; port: number },
  ...usualPorts: { plain: number; implicit: number }[]
): string {
  const isUsual = usualPorts.some(({ plain, implicit }) => port === plain || port === implicit);
  return `${user === undefined ? "" : `${user}@`}${host}${isUsual ? "" : `:${port}`}`;
}

/** The certificates that `ca` names, to be trusted in place of the system's. */
export async function readAuthorities(options: RemoteOptions): Promise<string | undefined> {
  const { ca } = options;
  if (ca === undefined) return undefined;
  try {
    const text = decodeSavedFile(await readFile(ca));
    if (!text.includes("CERTIFICATE-----")) throw new Error("it holds no certificate in PEM form");
    return text;
  } catch (error) {
    const message = `${addressOf(options)} cannot be verified with ${ca}: ${messageOf(error)}. Check "ca".`;
    throw new SourceError("broken", message, { wholeServer: true });
  }
}
