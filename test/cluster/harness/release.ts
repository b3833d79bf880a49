// The first release, from which the upgrade test starts.
import { cachedFolder } from '../../support/cache.ts';
import { capture } from './commands.ts';
import { CHECKOUT } from './provision.ts';

const COMMIT = '51c635c9fa06a8fe1f4a98a1e08aee4ce9a958c2';

export async function checkOutRelease(): Promise<{ source: string; image: string }> {
  const source = await cachedFolder('release', COMMIT, (folder: string) =>
    capture(['bash', '-o', 'pipefail', '-c', 'git archive "$0" | tar -xC "$1"', COMMIT, folder], {
      cwd: CHECKOUT,
    }),
  );
  return { source, image: 'localhost/graphjob:release' };
}
