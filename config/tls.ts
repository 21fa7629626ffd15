import { X509Certificate } from "node:crypto";
import { readFileSync } from "node:fs";
import { createSecureContext, type SecureContext } from "node:tls";
import { z } from "zod";
import type { OptionTools } from "../backends/backend.ts";
import { messageOf } from "../formats/errors.ts";
import { decodeSavedFile } from "../formats/saved-file.ts";

/** What a listener proves itself with. */
export interface ServerTls {
  pem: { cert: string; key: string };
  context: SecureContext;
  certificate: X509Certificate;
}

export interface NntpTls extends ServerTls {
  /** Clients ask for TLS with STARTTLS, instead of starting with it. */
  starttls: boolean;
}

export function tlsSetting({ path }: OptionTools): z.ZodType<ServerTls> {
  return z.strictObject({ cert: path, key: path }).transform(readPemFiles);
}

export function nntpTlsSetting({ path }: OptionTools): z.ZodType<NntpTls> {
  return z
    .strictObject({ cert: path, key: path, starttls: z.boolean().default(false) })
    .transform(({ starttls, ...files }, check) => ({ ...readPemFiles(files, check), starttls }));
}

function readPemFiles(files: { cert: string; key: string }, check: z.RefinementCtx): ServerTls {
  try {
    const pem = { cert: decodeSavedFile(readFileSync(files.cert)), key: decodeSavedFile(readFileSync(files.key)) };
    return { pem, context: createSecureContext(pem), certificate: new X509Certificate(pem.cert) };
  } catch (error) {
    check.addIssue({ code: "custom", message: `expected PEM files of a certificate and its key: ${messageOf(error)}` });
    return z.NEVER;
  }
}
