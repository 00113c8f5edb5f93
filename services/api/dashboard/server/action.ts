import { useState } from 'preact/hooks';
import { reasonOf } from './request.ts';

export interface Outcome {
  message: string;
  failed?: boolean;
}

/** Runs what a button asks for, and keeps what to tell the user about it. */
export function useAction(): [Outcome, (doing: string, act: () => Promise<string>) => void] {
  const [outcome, setOutcome] = useState<Outcome>({ message: '' });
  return [
    outcome,
    (doing, act) => {
      setOutcome({ message: `${doing}…` });
      act().then(
        (message) => setOutcome({ message }),
        (error: unknown) =>
          setOutcome({ message: `${doing} failed: ${reasonOf(error)}.`, failed: true }),
      );
    },
  ];
}
