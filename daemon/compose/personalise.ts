import { readFile } from "node:fs/promises";
import { oneLine, valueOf, withoutEmpty, type Headers } from "../../formats/compose/letter.ts";
import { addressKey, mailboxesIn, printMailbox, recipientsOf } from "../../formats/compose/mailboxes.ts";
import { restyle, unstyled, type Action } from "../../formats/compose/personality.ts";
import { messageOf } from "../../formats/errors.ts";
import { decodeSavedFile } from "../../formats/saved-file.ts";
import { groupParameters, type Parameters } from "../groups/parameters.ts";
import { Refusal } from "../refusal.ts";
import { rememberedIdentity, type DraftContent } from "../store/drafts.ts";
import { groupByName } from "../store/groups.ts";
import type { Bureau } from "./bureau.ts";

/** Runs the personalities on a draft, taking back what they did to it before. */
export async function personalise<Content extends DraftContent>(bureau: Bureau, draft: Content): Promise<Content> {
  const { store } = bureau.parts;
  const { kind, styling } = draft;
  const plain = unstyled(draft.headers, styling);
  const { held, actions, facts } = await bureau.worker()(
    "judgeDraft",
    bureau.folderOf(draft),
    bureau.settings.personalities,
    kind,
    plain,
  );
  const identity = draft.identityChosen
    ? draft.identity
    : (actions.findLast((action) => action.identity)?.identity ?? likelyIdentity(bureau, plain, facts.headers));

  const { name, address, gcc, headers, signature, signatureFile } = bureau.identity(identity);
  const from = valueOf(plain, "from") || printMailbox({ name, address });
  // An identity's own copies go out besides those of the draft.
  const { cc = "", bcc = "", ...others } = headers;
  const own: Action = {
    set: { from, gcc: valueOf(plain, "gcc") || gcc.join(", "), ...others },
    add: withoutEmpty({ cc, bcc }),
    signature,
    signatureFile,
  };
  const group = draft.group === null ? undefined : groupByName(store, draft.group);
  const isFresh = !["resend", "retry", "cancel", "supersede"].includes(kind);
  const style =
    group && isFresh && !draft.identityChosen ? [postingStyle(groupParameters(store, group), { name, address })] : [];
  const all = [own, ...style, ...actions];
  // The others have their text already.
  const acting = isFresh
    ? await Promise.all(all.map(withSignature))
    : all.map(({ set, add, copy }) => ({ set, add, copy }));
  return { ...draft, ...restyle(draft, styling, acting, facts), identity, conditions: held };
}

/** The identity that has this address. */
export function identityWith({ settings }: Bureau, address: string): string | undefined {
  return Object.entries(settings.identities).find(([, each]) => addressKey(each.address) === addressKey(address))?.[0];
}

/** The one in From, or else the one that the original was sent to, or else the one last used for a recipient. */
function likelyIdentity(bureau: Bureau, headers: Headers, original: Headers): string {
  const named = [...mailboxesIn(valueOf(headers, "from")), ...recipientsOf(original)];
  const candidates = [
    ...named.map(({ address }) => identityWith(bureau, address)),
    ...recipientsOf(headers).map(({ address }) => rememberedIdentity(bureau.parts.store, addressKey(address))),
  ];
  return candidates.find((name) => name && Object.hasOwn(bureau.settings.identities, name)) ?? bureau.defaultIdentity;
}

/** The parameter that Gnus has. Clients can set it, so it names no file. */
function postingStyle(parameters: Parameters, { name, address }: { name: string; address: string }): Action {
  const style = Object(parameters["posting-style"]) as Parameters;
  const text = (key: string): string | undefined => (typeof style[key] === "string" ? style[key] : undefined);
  const set: Headers = {};
  if (text("name") ?? text("address"))
    set.from = printMailbox({ name: text("name") ?? name, address: text("address") ?? address });
  if (text("organization")) set.organization = oneLine(text("organization") ?? "");
  return { set, signature: text("signature") };
}

async function withSignature(action: Action): Promise<Action> {
  const { signatureFile } = action;
  if (signatureFile === undefined) return action;
  const bytes = await readFile(signatureFile).catch((error: unknown) => {
    throw new Refusal("conflict", `The signature in ${signatureFile} cannot be read: ${messageOf(error)}`);
  });
  return { ...action, signature: decodeSavedFile(bytes) };
}
