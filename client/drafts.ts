import type { Draft, DraftChange, Identities, NewDraft, Sent } from "../api/draft-schemas.ts";
import { withQuery, type Connection } from "./connection.ts";

export type { Draft, DraftChange, NewDraft };

/** Writing and sending. */
export class Drafts {
  readonly #daemon: Connection;

  constructor(daemon: Connection) {
    this.#daemon = daemon;
  }

  async identities(): Promise<Identities["identities"]> {
    return (await this.#daemon.json<Identities>("GET", "/identities")).identities;
  }

  list(): AsyncGenerator<Draft> {
    return this.#daemon.pages("/drafts", "drafts", {});
  }

  create(draft: NewDraft): Promise<Draft> {
    return this.#daemon.json("POST", "/drafts", draft);
  }

  get(id: number): Promise<Draft> {
    return this.#daemon.json("GET", `/drafts/${id}`);
  }

  change(id: number, change: DraftChange): Promise<Draft> {
    return this.#daemon.json("PATCH", `/drafts/${id}`, change);
  }

  async discard(id: number): Promise<void> {
    await this.#daemon.bytes("DELETE", `/drafts/${id}`);
  }

  attach(id: number, content: Uint8Array, file: { filename: string; contentType?: string }): Promise<Draft> {
    return this.#daemon.json("POST", withQuery(`/drafts/${id}/attachments`, file), content);
  }

  detach(id: number, attachment: string): Promise<Draft> {
    return this.#daemon.json("DELETE", `/drafts/${id}/attachments/${encodeURIComponent(attachment)}`);
  }

  /** `at` is a time in ISO 8601. Throws if the message is refused, and the draft is then kept. */
  send(id: number, options: { at?: string } = {}): Promise<Sent> {
    return this.#daemon.json("POST", `/drafts/${id}/send`, options);
  }

  queue(): AsyncGenerator<Draft> {
    return this.#daemon.pages("/queue", "drafts", {});
  }

  /** Takes a message out of the queue, and makes it a draft again. */
  cancel(id: number): Promise<Draft> {
    return this.#daemon.json("DELETE", `/queue/${id}`);
  }

  /** Settles a held message. */
  decide(id: number, decision: "arrived" | "resend"): Promise<Sent> {
    return this.#daemon.json("POST", `/queue/${id}/decision`, { decision });
  }
}
