import type { JSX, TargetedEvent } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Draft } from "../../client/drafts.ts";
import { closeDialog } from "../state/dialog.ts";
import { composing, edit, type Typed } from "../state/draft.ts";
import { attempt, tell } from "../state/notice.ts";
import { daemon } from "../state/session.ts";
import { Choice } from "../views/parts.tsx";
import { Dialog, useLoaded, useTask } from "./dialog.tsx";

const FIELDS = { to: "To", cc: "Cc", bcc: "Bcc", newsgroups: "Newsgroups", subject: "Subject" };
const OUTCOMES = {
  sent: "Sent.",
  queued: "It waits in the queue, and goes when it can.",
  held: "The sending was cut off, and it may or may not have arrived. See Drafts.",
};
const SAVE_EVERY = 3000;

export function Compose(): JSX.Element | null {
  return composing.value ? <Composer {...composing.value} /> : null;
}

const hasAny = ({ headers, body }: Typed): boolean => headers !== undefined || body !== undefined;

function withTyped<Base extends Typed>(base: Base, { headers, body = base.body }: Typed): Base {
  return { ...base, body, headers: headers ? { ...base.headers, ...headers } : base.headers };
}

function Composer({
  draft: first,
  isFresh,
  unsaved = {},
}: {
  draft: Draft;
  isFresh: boolean;
  unsaved?: Typed;
}): JSX.Element {
  const task = useTask();
  const [draft, setDraft] = useState(first);
  const { id } = draft;
  const { drafts } = daemon();
  const { value: identities = [] } = useLoaded(() => drafts.identities(), []);
  const state = useRef({
    unsaved,
    /** What was typed since the daemon was last asked to alter the draft. */
    meanwhile: {} as Typed,
    touched: !isFresh,
    over: false,
    saving: Promise.resolve(),
    shown: draft,
  }).current;
  state.shown = draft;

  /** Sends what was typed. The text goes first and alone, so that a half-written address cannot keep it unsaved. */
  function save(): Promise<void> {
    const write = async (): Promise<void> => {
      const { body, headers } = state.unsaved;
      if (body !== undefined) await drafts.change(id, { body });
      if (state.unsaved.body === body) state.unsaved.body = undefined;
      if (headers) await drafts.change(id, { headers });
      if (state.unsaved.headers === headers) state.unsaved.headers = undefined;
    };
    return (state.saving = state.saving.then(write, write));
  }

  useEffect(() => {
    const timer = setInterval(() => void save().catch(() => {}), SAVE_EVERY);
    const warn = (event: Event): void => {
      if (hasAny(state.unsaved)) event.preventDefault();
    };
    // What cannot be saved is nowhere else, so the composer comes back with it, once, and says why.
    const reopen = (error: unknown): never => {
      if (state.unsaved !== unsaved) edit(state.shown, false, state.unsaved);
      throw error;
    };
    addEventListener("beforeunload", warn);
    if (hasAny(unsaved)) task.run(save);
    return () => {
      clearInterval(timer);
      removeEventListener("beforeunload", warn);
      if (state.over) return;
      attempt(() =>
        state.touched ? save().then(() => tell({ text: "Kept in Drafts." }), reopen) : drafts.discard(id),
      );
    };
  }, []);

  const type = (change: Typed): void => {
    state.touched = true;
    state.unsaved = withTyped(state.unsaved, change);
    state.meanwhile = withTyped(state.meanwhile, change);
    setDraft((shown) => withTyped(shown, change));
  };
  const alter = (work: () => Promise<Draft>): void => {
    state.touched = true;
    state.meanwhile = {};
    task.run(() =>
      save()
        .then(work)
        .then((altered) => setDraft(withTyped(altered, withTyped(state.meanwhile, state.unsaved)))),
    );
  };
  const end = (text: string): void => {
    state.over = true;
    closeDialog();
    tell({ text });
  };
  const send = task.submit(async (field) => {
    await save();
    state.touched = true;
    const at = field("at") ? new Date(field("at")).toISOString() : undefined;
    end(OUTCOMES[(await drafts.send(id, { at })).state]);
  });
  const attach = ({ currentTarget: input }: TargetedEvent<HTMLInputElement>): void => {
    const files = Array.from(input.files ?? []);
    input.value = "";
    alter(async () => {
      for (const file of files)
        await drafts.attach(id, new Uint8Array(await file.arrayBuffer()), {
          filename: file.name,
          contentType: file.type || undefined,
        });
      return drafts.get(id);
    });
  };
  const senders = Object.fromEntries(identities.map((each) => [each.id, `${each.name} <${each.address}>`]));
  const isAddressed = Boolean(first.headers.to || first.headers.newsgroups);

  const others = Object.keys(draft.headers).filter((name) => !(name in FIELDS));
  const headerField = (name: string, label: string): JSX.Element => (
    <label key={name}>
      {label}
      <input
        value={draft.headers[name] ?? ""}
        autofocus={name === "to" && !isAddressed}
        onKeyDown={(event) => event.key === "Enter" && event.preventDefault()}
        onInput={({ currentTarget: { value } }) => type({ headers: { [name]: value } })}
      />
    </label>
  );

  return (
    <Dialog title={draft.headers.subject || "New message"} wide>
      <form class="compose" onSubmit={send}>
        <label>
          From{" "}
          <Choice
            label="From"
            value={draft.identity}
            options={senders}
            onChange={(identity) => alter(() => drafts.change(id, { identity }))}
          />
        </label>
        {Object.entries(FIELDS).map(([name, label]) => headerField(name, label))}
        <details class="compose">
          <summary>Other headers: {others.join(", ")}</summary>
          {others.map((name) => headerField(name, name))}
        </details>
        <textarea
          aria-label="Text"
          rows={14}
          value={draft.body}
          autofocus={isAddressed}
          onInput={({ currentTarget: { value } }) => type({ body: value })}
        />
        <div class="fields">
          <input type="file" multiple aria-label="Attach files" onChange={attach} />
          {draft.attachments.map((each) => (
            <button
              key={each.id}
              type="button"
              aria-label={`Remove ${each.filename}`}
              onClick={() => alter(() => drafts.detach(id, each.id))}
            >
              {each.filename} ✕
            </button>
          ))}
        </div>
        {task.problem}
        <div class="fields">
          <button class="primary" disabled={task.busy}>
            Send
          </button>
          <label class="inline">
            Not before <input type="datetime-local" name="at" />
          </label>
          <button
            type="button"
            title={`Conditions that held: ${draft.conditions.join(", ") || "none"}`}
            onClick={() => alter(() => drafts.change(id, { personalise: true }))}
          >
            Personalise
          </button>
          <button type="button" onClick={() => task.run(() => drafts.discard(id).then(() => end("Discarded.")))}>
            Discard
          </button>
        </div>
      </form>
    </Dialog>
  );
}
