import type { VNode } from 'preact';
import { useEffect, useId, useRef, useState } from 'preact/hooks';
import { go } from '../ui/address.ts';
import { Card } from '../ui/card.tsx';
import { Form } from '../ui/controls.tsx';
import type { Definition, Parameter } from './definitions.ts';
import { commandOf, queryHref, urlOf, valuesOfForm, type Values } from './question.ts';
import { textOf } from './value.tsx';

/** `values` are those that were run. The command and the URL follow the typing. */
export function QueryForm(props: { definition: Definition; values: Values }): VNode {
  const { definition, values } = props;
  const { name, summary, parameters } = definition;
  const [texts, setTexts] = useState(new Map<string, string>());
  useEffect(() => {
    setTexts(
      new Map(Object.entries(values).map(([key, value]) => [key, [value].flat().join('\n')])),
    );
  }, [JSON.stringify(values)]);
  const draft = valuesOfForm(texts, definition);

  return (
    <Card title="Query">
      <h3>{name}</h3>
      <p class="note sentence">{summary}</p>
      <Form class="fields" onSubmit={() => go(queryHref(name, draft))}>
        {parameters.map((parameter) => (
          <Field
            key={parameter.name}
            parameter={parameter}
            text={texts.get(parameter.name) ?? ''}
            onText={(text) => setTexts(new Map(texts).set(parameter.name, text))}
          />
        ))}
        <button class="primary">Run</button>
      </Form>
      <Copyable label="Command" text={commandOf(definition, draft)} />
      <Copyable label="URL" text={urlOf(definition, draft)} />
    </Card>
  );
}

function Field(props: {
  parameter: Parameter;
  text: string;
  onText: (text: string) => void;
}): VNode {
  const { name, description, required, schema } = props.parameter;
  const id = useId();
  const fallback = schema.default === undefined ? '' : textOf(schema.default);
  const options = schema.type === 'boolean' ? ['true', 'false'] : schema.enum?.map(String);
  const isList = schema.type === 'array';
  const shared = {
    id,
    required,
    value: props.text,
    'aria-describedby': `${id}-hint`,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) =>
      props.onText(currentTarget.value),
  };

  return (
    <div>
      <label for={id}>
        {name}
        {required && ' *'}
      </label>
      {options ? (
        <select {...shared}>
          <option value="">{fallback && `${fallback} (default)`}</option>
          {options.map((option) => (
            <option key={option}>{option}</option>
          ))}
        </select>
      ) : isList ? (
        <textarea {...shared} rows={3} placeholder="one on each line" />
      ) : (
        <input {...shared} placeholder={fallback} autocapitalize="off" spellcheck={false} />
      )}
      <p id={`${id}-hint`} class="note">
        {description}
      </p>
    </div>
  );
}

function Copyable({ label, text }: { label: string; text: string }): VNode {
  const code = useRef<HTMLElement>(null);
  const [copied, setCopied] = useState<string>();

  // Only a secure page may write to the clipboard. Any other leaves the text selected.
  async function copy(): Promise<void> {
    getSelection()?.selectAllChildren(code.current!);
    await navigator.clipboard.writeText(text);
    setCopied(text);
  }

  return (
    <div class="copyable" role="group" aria-label={label}>
      <span class="note">{label}</span>
      <code ref={code}>{text}</code>
      <button onClick={() => void copy().catch(() => {})}>
        {copied === text ? 'Copied' : 'Copy'}
      </button>
    </div>
  );
}
