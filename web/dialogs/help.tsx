import type { JSX } from "preact";
import { keyName, SECTIONS, type Command } from "../commands.ts";
import { closeDialog } from "../state/dialog.ts";
import { attempt } from "../state/notice.ts";
import { Dialog } from "./dialog.tsx";

/** Each line is a button too, so that whatever has a key can be done by mouse. */
export function Help(): JSX.Element {
  const choose =
    ({ run }: Command) =>
    (): void => {
      closeDialog();
      attempt(run);
    };
  return (
    <Dialog title="Keys" wide>
      <div class="columns">
        {Object.entries(SECTIONS).map(([title, section]) => (
          <section key={title}>
            <h3>{title}</h3>
            {Object.values<Command>(section).map((command) => (
              <button key={command.key} class="option" onClick={choose(command)}>
                <kbd>{keyName(command.key)}</kbd> {command.title}
              </button>
            ))}
          </section>
        ))}
      </div>
    </Dialog>
  );
}
