import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useId, useRef } from 'preact/hooks';
import type { Outcome } from '../server/action.ts';
import { go, hrefWith } from './address.ts';
import { whole } from './format.ts';

const TYPING_MS = 250;

interface FormProps {
  onSubmit: (values: FormData, form: HTMLFormElement) => void;
  class?: string;
  children: ComponentChildren;
}

export function Form({ onSubmit, class: kind = 'controls', children }: FormProps): VNode {
  return (
    <form
      class={kind}
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit(new FormData(event.currentTarget, event.submitter), event.currentTarget);
      }}
    >
      {children}
    </form>
  );
}

interface SearchProps {
  label: string;
  placeholder: string;
  value: string;
  suggestions?: readonly string[];
  /** Called once the typing pauses. */
  onSearch: (text: string) => void;
}

export function Search({ label, placeholder, value, suggestions, onSearch }: SearchProps): VNode {
  const list = useId();
  const input = useRef<HTMLInputElement>(null);
  const typing = useRef<ReturnType<typeof setTimeout>>(undefined);
  useEffect(() => () => clearTimeout(typing.current), []);
  useEffect(() => {
    if (document.activeElement !== input.current) input.current!.value = value;
  }, [value]);

  return (
    <label class="grow">
      {label}
      <input
        ref={input}
        type="search"
        list={list}
        placeholder={placeholder}
        onInput={({ currentTarget }) => {
          clearTimeout(typing.current);
          typing.current = setTimeout(() => onSearch(currentTarget.value.trim()), TYPING_MS);
        }}
      />
      <datalist id={list}>
        {suggestions?.map((text) => (
          <option key={text} value={text} />
        ))}
      </datalist>
    </label>
  );
}

interface ChoiceProps {
  label: string;
  /** In the address. */
  name: string;
  value: string;
  options: Readonly<Record<string, string>>;
}

/** Radio buttons in a row, which set one choice in the address. */
export function Choice({ label, name, value, options }: ChoiceProps): VNode {
  return (
    <div class="choice" role="radiogroup" aria-label={label}>
      {Object.entries(options).map(([option, text]) => (
        <label key={option}>
          <input
            type="radio"
            name={name}
            checked={option === value}
            onChange={() => go(hrefWith({ [name]: option }))}
          />
          {text}
        </label>
      ))}
    </div>
  );
}

export function offsetIn(chosen: URLSearchParams): number {
  return Math.max(0, Math.trunc(Number(chosen.get('offset'))) || 0);
}

export function Pager(props: { offset: number; size: number; more: boolean }): VNode | null {
  const { offset, size, more } = props;
  if (offset === 0 && !more) return null;
  const turn = (by: number) => () => go(hrefWith({ offset: Math.max(0, offset + by) || '' }));
  return (
    <div class="pager">
      <span class="note">Page {whole(Math.ceil(offset / size) + 1)}</span>
      <button disabled={offset === 0} onClick={turn(-size)}>
        Previous
      </button>
      <button disabled={!more} onClick={turn(size)}>
        Next
      </button>
    </div>
  );
}

export function Report({ outcome }: { outcome: Outcome }): VNode {
  return (
    <p role="status" class={outcome.failed ? 'report failed' : 'report'}>
      {outcome.message}
    </p>
  );
}
