import type { Store } from "../daemon/store/store.ts";
import { Reply } from "./route.ts";

const KEPT = { pages: 8, bytes: 2 * 1024 * 1024 };

/** The last few pages, as long as nothing is written. A reader goes back to a list, and each open tab asks for it. */
export class RecentPages {
  readonly #store: Store;
  readonly #pages = new Map<string, Buffer>();
  #writes = -1;

  constructor(store: Store) {
    this.#store = store;
  }

  /** `make` must depend on nothing but the store and what `request` holds. */
  async reply(request: unknown, make: () => Promise<object>): Promise<Reply> {
    const { writes } = this.#store;
    if (writes !== this.#writes) this.#pages.clear();
    this.#writes = writes;
    const key = JSON.stringify(request);
    const page = this.#pages.get(key) ?? Buffer.from(JSON.stringify(await make()));
    if (page.length <= KEPT.bytes && writes === this.#store.writes) this.#pages.set(key, page);
    for (const oldest of [...this.#pages.keys()].slice(0, -KEPT.pages)) this.#pages.delete(oldest);
    return new Reply(200, page);
  }
}
