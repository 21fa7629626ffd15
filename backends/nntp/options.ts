import type { z } from "zod";
import type { OptionTools } from "../backend.ts";
import { loginKeys, type LoginOptions } from "../login.ts";

export interface NntpOptions extends LoginOptions {
  tls: "implicit" | "starttls" | "none";
  ca?: string;
  subscribe: string[];
  /** In milliseconds. */
  timeout: number;
  firstFetch: number;
  connections: number;
}

const [PLAIN_PORT, TLS_PORT] = [119, 563];
const LONGEST_TIMEOUT = 86_400_000;

export function nntpOptions(tools: OptionTools): z.ZodType<NntpOptions> {
  const { z, path, duration } = tools;
  const wildmats = z.union([z.array(z.string()), z.string().transform((wildmat) => [wildmat])], {
    error: 'expected a list of patterns such as ["comp.lang.*"]',
  });
  return z
    .strictObject({
      host: z.string().regex(/^(?:[^\s/:@]+|[\da-f.]*:[\da-f.]*:[\da-f:.]*)$/i, "expected a name or an address alone"),
      port: z.int().min(1).max(65_535).optional(),
      tls: z.enum(["implicit", "starttls", "none"]).optional(),
      ca: path.optional(),
      ...loginKeys(tools),
      subscribe: wildmats.default([]),
      timeout: duration.refine((time) => time <= LONGEST_TIMEOUT, "expected 1d or less").default(30_000),
      firstFetch: z.int().min(1).default(10_000),
      connections: z.int().min(1).max(50).default(3),
    })
    .refine(({ password, passwordCommand }) => password === undefined || passwordCommand === undefined, {
      path: ["passwordCommand"],
      error: 'give either "password" or "passwordCommand"',
    })
    .transform((given) => {
      const tls = given.tls ?? ((given.port ?? TLS_PORT) === TLS_PORT ? "implicit" : "starttls");
      return { ...given, tls, port: given.port ?? (tls === "implicit" ? TLS_PORT : PLAIN_PORT) };
    });
}
