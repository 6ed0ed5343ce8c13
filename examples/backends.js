// One problem on each backend that is installed.
import { fileURLToPath } from 'node:url';
import { BackendError, readModel, solve } from 'lshaped';

const problem = await readModel(fileURLToPath(new URL('farmer/farmer', import.meta.url)));
for (const backend of ['native', 'wasm', 'highs', 'glpk']) {
  try {
    const { status, objective } = await solve(problem, { backend });
    console.log(`${backend}: ${status}, ${objective.toFixed(0)}`);
  } catch (error) {
    if (!(error instanceof BackendError)) throw error;
    console.log(error.message);
  }
}
