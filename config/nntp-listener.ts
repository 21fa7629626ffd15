import { readFileSync } from "node:fs";
import { createSecureContext, type SecureContext } from "node:tls";
import { z } from "zod";
import type { OptionTools } from "../backends/backend.ts";
import { messageOf } from "../formats/errors.ts";

export interface NntpTls {
  context: SecureContext;
  /** Clients ask for TLS with STARTTLS, instead of starting with it. */
  starttls: boolean;
}

export function nntpTlsSetting({ path }: OptionTools): z.ZodType<NntpTls> {
  return z
    .strictObject({ cert: path, key: path, starttls: z.boolean().default(false) })
    .transform(({ cert, key, starttls }, check) => {
      try {
        return { context: createSecureContext({ cert: readFileSync(cert), key: readFileSync(key) }), starttls };
      } catch (error) {
        const message = `expected PEM files of a certificate and its key: ${messageOf(error)}`;
        check.addIssue({ code: "custom", message });
        return z.NEVER;
      }
    });
}
