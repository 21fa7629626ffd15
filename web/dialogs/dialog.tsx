import type { ComponentChildren, JSX, TargetedSubmitEvent } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { closeDialog } from "../state/dialog.ts";
import { explain } from "../state/session.ts";

export function Dialog({
  title,
  wide,
  children,
}: {
  title: string;
  wide?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  const box = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const before = document.activeElement;
    box.current?.showModal();
    return () => {
      if (before instanceof HTMLElement) setTimeout(() => before.focus());
    };
  }, []);
  return (
    <dialog
      ref={box}
      class={wide ? "wide" : ""}
      aria-label={title}
      onClose={closeDialog}
      onMouseDown={({ target }) => target === box.current && closeDialog()}
    >
      <div class="sheet">
        <header>
          <h2>{title}</h2>
          <button type="button" aria-label="Close" onClick={closeDialog}>
            ✕
          </button>
        </header>
        {children}
      </div>
    </dialog>
  );
}

export interface Task {
  busy: boolean;
  /** Shows what went wrong, if anything did. */
  problem: JSX.Element;
  run: (work: () => Promise<unknown>) => void;
  /** A handler for a form, which is given a function that reads the form's fields. */
  submit: (
    work: (field: (name: string) => string) => Promise<unknown>,
  ) => (event: TargetedSubmitEvent<HTMLFormElement>) => void;
}

/** Work that a dialog starts, and whose failure it shows itself. */
export function useTask(): Task {
  const [{ busy, text }, set] = useState({ busy: false, text: "" });
  const run: Task["run"] = (work) => {
    set({ busy: true, text: "" });
    work().then(
      () => set({ busy: false, text: "" }),
      (error: unknown) => set({ busy: false, text: explain(error) }),
    );
  };
  const submit: Task["submit"] = (work) => (event) => {
    event.preventDefault();
    const data = new FormData(event.currentTarget, event.submitter);
    run(() => work((name) => [data.get(name)].find((value) => typeof value === "string")?.trim() ?? ""));
  };
  const problem = (
    <p class="bad" role="alert">
      {text}
    </p>
  );
  return { busy, problem, run, submit };
}

/** What `load` gives, loaded anew a moment after `inputs` change. An answer that comes too late is dropped. */
export function useLoaded<Value>(
  load: () => Promise<Value>,
  inputs: unknown[],
  delay = 0,
): { value?: Value; problem?: string } {
  const [result, set] = useState<{ value?: Value; problem?: string }>({});
  useEffect(() => {
    let isWanted = true;
    const start = (): void =>
      void load().then(
        (value) => isWanted && set({ value }),
        (error: unknown) => isWanted && set({ problem: explain(error) }),
      );
    const timer = setTimeout(start, delay);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, inputs);
  return result;
}
