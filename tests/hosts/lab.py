"""Four hosts on one machine, and Slurm on them. There is no route out.

Each host has its own address, name, processes and /tmp, and sees the lab's shared folder and the
project where we do. All that runs on a host ends with its first process, which ends with us.
"""

import os
import secrets
import shlex
import shutil
import subprocess
import sys
import sysconfig
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil

from antjam.core.compiling.kernel_cache import cache_root
from tests.orchestration.execution.runs import PATIENCE, alive, wait_until

ADDRESSES = {"head": "10.77.0.1", "n1": "10.77.0.2", "n2": "10.77.0.3", "laptop": "10.77.0.4"}
PACKAGES = Path(sysconfig.get_path("purelib"))
PROGRAMS = f"{Path(sys.executable).parent}:/usr/sbin:/usr/bin:/sbin:/bin"
NEEDS = {"ip": "iproute2", "slurmctld": "slurm-wlm", "munged": "munge", "nsenter": "util-linux"}

# No cgroup plug-ins, as the machine's cgroups are not ours. So Slurm does not find a job's daemons.
SLURM = """
ClusterName=lab
SlurmctldHost=head
SlurmUser=root
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
StateSaveLocation=/tmp/slurmctld
SlurmdSpoolDir=/tmp/slurmd
SlurmctldLogFile=/tmp/slurmctld.log
SlurmdLogFile=/tmp/slurmd.log
NodeName=n[1-2] CPUs=4 RealMemory=8000
PartitionName=all Nodes=ALL Default=YES DefMemPerCPU=1000
"""
# Ray asks for its route to a public address. Here it asks for head's, if it was started by hand.
OWN_ADDRESS = """
_ask = node_ip_address_from_perspective
node_ip_address_from_perspective = lambda address: _ask(address or os.environ["LAB_HEAD"])
"""


def obstacle():
    if os.geteuid():
        return "the test hosts are network namespaces, which only root can make"
    lacking = [package for name, package in NEEDS.items() if not shutil.which(name, path=PROGRAMS)]
    return f"the test hosts need Debian's {', '.join(lacking)}" if lacking else None


def _run(*command):
    subprocess.run(command, check=True, env={"PATH": PROGRAMS})


class Lab(ExitStack):
    def __init__(self, folder):
        super().__init__()
        self.folder, self.shared, self._first = folder, folder / "shared", {}
        self.env = {
            "PATH": PROGRAMS,
            "LANG": "C.UTF-8",
            "COLUMNS": "200",
            "HOME": "/tmp/home",
            "ANTJAM_CACHE_DIR": str(cache_root()),
            "SLURM_CONF": str(self.shared / "slurm.conf"),
            "RAY_USAGE_STATS_ENABLED": "0",
            "RAY_USAGE_STATS_REPORT_URL": "http://127.0.0.1:9/",
        }

    def boot(self):
        self.shared.mkdir()
        files = {
            "hosts": "".join(f"{ip} {name}\n" for name, ip in ADDRESSES.items())
            + "127.0.0.1 localhost\n",
            "resolv.conf": "nameserver 127.0.0.1\n",
            "nsswitch.conf": "passwd: files\ngroup: files\nhosts: files\n",
            "services.py": (PACKAGES / "ray/_private/services.py").read_text() + OWN_ADDRESS,
        }
        for name, text in files.items():
            (self.folder / name).write_text(text)
        self._switch = self._hold(["--net"], "")
        self._ip("link add br0 type bridge", "link set br0 up")
        for host, address in ADDRESSES.items():
            first = self._first[host] = self._boot(host)
            self._ip(f"link add v{host} type veth peer name eth0 netns {first}")
            self._ip(f"link set v{host} master br0 up")
            self._ip(
                "link set lo up", f"addr add {address}/24 dev eth0", "link set eth0 up", pid=first
            )
        return self

    def start_slurm(self):
        key = self.shared / "munge.key"
        key.write_bytes(secrets.token_bytes(128))
        key.chmod(0o600)
        (self.shared / "slurm.conf").write_text(SLURM)
        munge = f"munged --force --key-file={key} --log-file=/tmp/munge.log --seed-file=/tmp/seed"
        for host, daemon in (("head", "slurmctld"), ("n1", "slurmd"), ("n2", "slurmd")):
            self.ask(host, "sh", "-c", f"mkdir /run/munge /tmp/{daemon} && {munge} && {daemon}")
        wait_until(lambda: self.ask("head", "sinfo", "-ho%D %t") == "2 idle", "Slurm's nodes")

    def start_ray(self, host, *options, **env):
        """Start a node by hand, as the docs say. Only `head` and its nodes know the token."""
        self.env |= {"RAY_AUTH_MODE": "token", "LAB_HEAD": f"{ADDRESSES['head']}:9"}
        self.env.setdefault("RAY_AUTH_TOKEN", secrets.token_hex(16))
        role = "--head --num-cpus=0 --include-dashboard=false"
        role = role if host == "head" else "--address=head:6379 --num-cpus=1"
        own = f"--node-ip-address={ADDRESSES[host]} --object-store-memory=100000000"
        own += " --dashboard-agent-listen-port=0"  # its usual one may be taken by chance
        env |= {"GRPC_ENABLE_FORK_SUPPORT": "0", "RAY_worker_niceness": "0"}
        command = "ray", "start", *role.split(), *own.split(), *options
        # Now and then, on a busy machine, Ray's own command gives up on its node.
        if self.start(host, *command, **env).wait(PATIENCE):
            self.ask(host, *command, **env)

    def start(self, host, *command, cwd=None, **env):
        log = self.shared / f"{secrets.token_hex(4)}.log"
        enter = ["nsenter", f"--target={self._first[host]}", "-n", "-u", "-m", "-i", "-p"]
        with log.open("w") as file:
            process = subprocess.Popen(
                [*enter, "env", f"--chdir={cwd or self.shared}", *map(str, command)],
                env=self.env | {"NODE_NAME": host} | env,
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=file,
            )
        process.log = log
        return process

    def ask(self, host, *command, status=0, **options):
        process = self.start(host, *command, **options)
        assert process.wait(PATIENCE) == status, process.log.read_text()
        return process.log.read_text().strip()

    def link(self, host, state):
        self._ip(f"link set v{host} {state}")

    def processes(self, *hosts):
        return alive(p for h in hosts for p in psutil.Process(self._first[h]).children(True))

    def listeners(self, host):
        lines = self.ask(host, "ss", "--no-header", "-ltnp").splitlines()
        return {(line.split('"')[1], line.split()[3]) for line in lines}

    def _boot(self, host):
        disk = self.folder / host
        (disk / "home").mkdir(parents=True)
        (disk / "home/ray_bootstrap_config.yaml").write_text("{}")  # or Ray looks for a cloud
        disk.chmod(0o1777)
        seen = Path(__file__).resolve().parents[2], Path(sys.prefix), cache_root(), self.shared
        steps = [["hostname", host]]
        steps += [["mount", "-t", "tmpfs", "tmpfs", place] for place in ("/run", "/dev/shm")]
        for name in ("hosts", "resolv.conf", "nsswitch.conf"):
            steps.append(["mount", "--bind", self.folder / name, f"/etc/{name}"])
        for path in (path for path in seen if path.is_relative_to("/tmp")):
            steps.append(["mount", "--mkdir", "--bind", path, disk / path.relative_to("/tmp")])
        shutil.copy(self.folder / "services.py", disk)
        steps.append(["mount", "--rbind", disk, "/tmp"])
        steps.append(["mount", "--bind", "/tmp/services.py", PACKAGES / "ray/_private/services.py"])
        for path in filter(os.path.ismount, Path("/sys/fs/cgroup").iterdir()):
            steps.append(["mount", "-o", "remount,bind,ro", path])  # in this host's view only
        spaces = ["-nuimp", "--fork", "--kill-child", "--mount-proc"]
        parent = self._hold(spaces, "".join(f"{shlex.join(map(str, s))}\n" for s in steps))
        return psutil.Process(parent).children()[0].pid

    def _hold(self, spaces, script):
        process = subprocess.Popen(
            ["unshare", *spaces, "bash", "-ec", f"{script}echo up\nread -r || true"],
            env={"PATH": PROGRAMS},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        self.enter_context(process)  # which closes its input
        assert process.stdout.readline() == b"up\n"
        return process.pid

    def _ip(self, *commands, pid=None):
        for command in commands:
            _run("nsenter", f"--target={pid or self._switch}", "-n", "ip", *command.split())


def command_line(process):
    with suppress(psutil.Error):
        return " ".join([process.name(), *process.cmdline()])
    return ""
