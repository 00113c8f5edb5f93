import { render } from 'preact';
import { followLag } from './server/lag.ts';
import { App } from './shell/app.tsx';
import { followLinks } from './ui/address.ts';

followLag();
followLinks();
render(<App />, document.body);
