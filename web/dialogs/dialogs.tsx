import type { JSX } from "preact";
import { dialog, type DialogName } from "../state/dialog.ts";
import { AddFeed, SaveSearch } from "./add.tsx";
import { Arrange } from "./arrange.tsx";
import { Browse } from "./browse.tsx";
import { Compose } from "./compose.tsx";
import { Drafts } from "./drafts.tsx";
import { Help } from "./help.tsx";
import { Rules } from "./rules.tsx";
import { Adjust, Why } from "./score.tsx";
import { Sources } from "./sources.tsx";

const DIALOGS: Record<DialogName, () => JSX.Element | null> = {
  add: AddFeed,
  arrange: Arrange,
  browse: Browse,
  compose: Compose,
  drafts: Drafts,
  help: Help,
  lower: () => <Adjust sign={-1} />,
  raise: () => <Adjust sign={1} />,
  rules: Rules,
  "save-search": SaveSearch,
  status: Sources,
  why: Why,
};

export function Dialogs(): JSX.Element | null {
  const Open = dialog.value && DIALOGS[dialog.value];
  return Open ? <Open /> : null;
}
