import type { ComponentChildren, JSX } from "preact";
import { keyName, type Command } from "../commands.ts";
import { attempt } from "../state/notice.ts";

// Small pieces that several panes use.

export function CommandButton(props: {
  command: Command;
  pressed?: boolean;
  class?: string;
  children: ComponentChildren;
}): JSX.Element {
  const { command, pressed, children } = props;
  return (
    <button
      type="button"
      class={props.class}
      title={`${command.title} (${keyName(command.key)})`}
      aria-pressed={pressed}
      onClick={() => attempt(command.run)}
    >
      {children}
    </button>
  );
}

export function Choice(props: {
  label: string;
  value: string;
  options: Record<string, string>;
  onChange: (value: string) => void;
}): JSX.Element {
  return (
    <select
      aria-label={props.label}
      value={props.value}
      onChange={(event) => props.onChange(event.currentTarget.value)}
    >
      {Object.entries(props.options).map(([value, text]) => (
        <option key={value} value={value}>
          {text}
        </option>
      ))}
    </select>
  );
}

export function Empty({ title, children }: { title: string; children?: ComponentChildren }): JSX.Element {
  return (
    <div class="empty">
      <h2>{title}</h2>
      {children}
    </div>
  );
}

export const signed = (score: number): string => `${score > 0 ? "+" : score < 0 ? "−" : ""}${Math.abs(score)}`;
export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString()} ${noun}${count === 1 ? "" : "s"}`;

export function Score({ value }: { value: number }): JSX.Element {
  return <span class={`score ${value > 0 ? "high" : value < 0 ? "low" : ""}`}>{signed(value)}</span>;
}

const FORMATS = {
  today: new Intl.DateTimeFormat(undefined, { timeStyle: "short" }),
  thisYear: new Intl.DateTimeFormat(undefined, { month: "short", day: "numeric" }),
  earlier: new Intl.DateTimeFormat(undefined, { dateStyle: "medium" }),
};

export function shortDate(time: string | null): string {
  if (time === null) return "";
  const [date, now] = [new Date(time), new Date()];
  if (date.toDateString() === now.toDateString()) return FORMATS.today.format(date);
  return (date.getFullYear() === now.getFullYear() ? FORMATS.thisYear : FORMATS.earlier).format(date);
}
