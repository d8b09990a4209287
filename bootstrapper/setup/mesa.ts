// Mesa's Vulkan drivers, of version 25 or later. Dawn refuses the lavapipe of Debian 12, so there a newer Mesa is
// unpacked from the backports into the cache. A process is given a driver through its environment.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { machine } from 'node:os';
import { delimiter, join } from 'node:path';
import { cacheFolder } from '../../diagnostics/data-folder.ts';
import { UserError } from '../../diagnostics/errors.ts';
import { isDebian12, unpackDebianPackage } from './debian-packages.ts';

const SYSTEM_MANIFESTS = '/usr/share/vulkan/icd.d';
/** Mesa's drivers have offered Vulkan 1.4 since version 25. */
const MIN_VULKAN_MINOR = 4;

export interface VulkanDriver {
  /** A path, or a name that the linker finds. */
  library: string;
  /** Holds the libraries that it needs and the system lacks. */
  libraryFolder?: string;
}

/** Lavapipe, which draws in software, and AMD's RADV, by the names of their files. */
type MesaDriverName = 'lvp' | 'radeon';

export function driversFolder(): string {
  return process.env.ANTINODE_DRIVERS_DIR || join(cacheFolder(), 'drivers');
}

function systemDriver(name: MesaDriverName): VulkanDriver | undefined {
  const files = existsSync(SYSTEM_MANIFESTS) ? readdirSync(SYSTEM_MANIFESTS) : [];
  const file = [`${name}_icd.${machine()}.json`, `${name}_icd.json`].find((each) => files.includes(each));
  if (!file) return undefined;
  const { api_version, library_path } = JSON.parse(readFileSync(join(SYSTEM_MANIFESTS, file), 'utf8')).ICD;
  return Number(api_version.split('.')[1]) >= MIN_VULKAN_MINOR ? { library: library_path } : undefined;
}

/** The system's if that is new enough. Otherwise the first call downloads it. */
export function mesaDriver(name: MesaDriverName): VulkanDriver {
  const installed = systemDriver(name);
  if (installed) return installed;
  if (!isDebian12())
    throw new UserError('Mesa 25 or later is needed, on Linux. Install its Vulkan drivers (mesa-vulkan-drivers).');
  const root = join(driversFolder(), 'mesa');
  unpackDebianPackage('mesa-vulkan-drivers', root);
  const libraryFolder = join(root, `usr/lib/${machine()}-linux-gnu`);
  return { library: join(libraryFolder, `libvulkan_${name}.so`), libraryFolder };
}

/** The variables that make a new process use this driver and no other. `name` names the manifest that this writes. */
export function vulkanDriverVariables(name: string, { library, libraryFolder }: VulkanDriver): NodeJS.ProcessEnv {
  const manifest = join(driversFolder(), `${name}.json`);
  const ICD = { api_version: `1.${MIN_VULKAN_MINOR}.0`, library_path: library };
  const text = JSON.stringify({ file_format_version: '1.0.0', ICD });
  if (!existsSync(manifest) || readFileSync(manifest, 'utf8') !== text) {
    mkdirSync(driversFolder(), { recursive: true });
    // Another process's loader may be reading it.
    writeFileSync(`${manifest}.${process.pid}`, text);
    renameSync(`${manifest}.${process.pid}`, manifest);
  }
  const linkerPath = [libraryFolder, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter);
  return {
    VK_ICD_FILENAMES: manifest,
    VK_DRIVER_FILES: manifest,
    ...(libraryFolder && { LD_LIBRARY_PATH: linkerPath }),
  };
}
