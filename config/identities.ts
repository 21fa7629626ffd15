import { z } from "zod";
import type { OptionTools } from "../backends/backend.ts";
import { loginKeys, type LoginOptions } from "../backends/login.ts";
import { remoteKeys, withPort, type RemoteOptions } from "../backends/remote-options.ts";
import type { Headers } from "../formats/compose/letter.ts";
import { wireAddress } from "../formats/compose/mailboxes.ts";
import type { Personalities } from "../formats/compose/personality.ts";
import type { Manners } from "../formats/compose/start.ts";
import { compileFormat } from "../formats/summary/format.ts";
import { compiling, headersSetting, oneOrMore, pattern, personalitiesSetting, settingName } from "./personalities.ts";

export type SmtpOptions = LoginOptions & RemoteOptions;

export interface Identity {
  name: string;
  address: string;
  smtp?: SmtpOptions;
  sendmail?: string;
  /** The server for posts that belong to no group's. */
  news?: string;
  /** Ids of groups that get a copy. */
  gcc: string[];
  headers: Headers;
  signature?: string;
  signatureFile?: string;
}

/** All of the configuration that is about writing. */
export interface ComposeSettings {
  identities: Record<string, Identity>;
  personalities: Personalities;
  writing: Manners;
}

export const COMPOSE_KEYS = {
  identities: z.unknown().optional(),
  personalities: z.unknown().optional(),
  writing: z.unknown().optional(),
};

const line = z.string().regex(/^[^\0\r\n]*$/, "must be one line");

const writing = z
  .strictObject({
    replyPrefix: line.default("Re: "),
    forwardPrefix: line.default("Fwd: "),
    quotePrefix: line.default("> "),
    attribution: compiling(compileFormat).default("%F writes:"),
    ownAddresses: oneOrMore(pattern).default([]),
    ignoredAddresses: oneOrMore(pattern).default([]),
  })
  .prefault({});

function identitySetting(tools: OptionTools, servers: string[]): z.ZodType<Identity> {
  const isGroupId = (id: string): boolean => servers.some((server) => id.startsWith(`${server}:`));
  const smtp = z
    .strictObject({ ...remoteKeys(tools), ...loginKeys(tools), tokenCommand: z.string().min(1).optional() })
    .refine(
      ({ password, passwordCommand, tokenCommand }) =>
        [password, passwordCommand, tokenCommand].filter(Boolean).length < 2,
      'give only one of "password", "passwordCommand" and "tokenCommand"',
    )
    .transform((given) => withPort(given, { plain: 587, implicit: 465 }));
  return z
    .strictObject({
      name: line.default(""),
      address: z.string().refine(wireAddress, "expected an address alone, such as ada@example.org"),
      smtp: smtp.optional(),
      sendmail: z.string().trim().min(1).optional(),
      news: z
        .string()
        .refine((name) => servers.includes(name), "expected the name of a server")
        .optional(),
      gcc: oneOrMore(line.refine(isGroupId, "expected SERVER:NAME, with one of the servers")).default([]),
      headers: headersSetting.default({}),
      signature: z.string().optional(),
      signatureFile: tools.path.optional(),
    })
    .refine((given) => !given.smtp || !given.sendmail, {
      path: ["sendmail"],
      error: 'give either "smtp" or "sendmail"',
    });
}

/** `servers` are the names of those in the configuration. */
export function composeSettings(tools: OptionTools, servers: string[]): z.ZodType<ComposeSettings> {
  const identities = z
    .record(settingName, identitySetting(tools, servers))
    .nullish()
    .transform((given) => given ?? {});
  return z.object({ identities, personalities: personalitiesSetting(tools), writing }).superRefine((given, check) => {
    for (const [name, { identity }] of Object.entries(given.personalities.actions)) {
      if (identity === undefined || Object.hasOwn(given.identities, identity)) continue;
      const path = ["personalities", "actions", name, "identity"];
      check.addIssue({ code: "custom", path, message: `"${identity}" is not the name of an identity` });
    }
  });
}
