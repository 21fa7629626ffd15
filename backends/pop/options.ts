import type { z } from "zod";
import type { OptionTools } from "../backend.ts";
import { loginKeys, type LoginOptions } from "../login.ts";
import type { LinkOptions } from "../nntp/link.ts";

export interface PopOptions extends LoginOptions, LinkOptions {
  tls: "implicit" | "starttls" | "none";
}

export const [PLAIN_PORT, TLS_PORT] = [110, 995];
const LONGEST_TIMEOUT = 86_400_000;

export function popOptions(tools: OptionTools): z.ZodType<PopOptions> {
  const { z, path, duration } = tools;
  return z
    .strictObject({
      host: z.union([z.hostname(), z.ipv6()], "expected a name or an address alone"),
      port: z.int().min(1).max(65_535).optional(),
      tls: z.enum(["implicit", "starttls", "none"]).optional(),
      ca: path.optional(),
      ...loginKeys(tools),
      timeout: duration.refine((time) => time <= LONGEST_TIMEOUT, "expected 1d or less").default(30_000),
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
