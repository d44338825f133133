#!/usr/bin/env bash
# Builds the sdist, and from it a wheel and a pure wheel, in dist/. Then installs each away from the
# checkout, with no compiler on PATH, and tests it. PYTHONS lists the interpreters to test the wheel
# on, each just as cibuildwheel would. The first also tests it with the extras, and with the lowest
# versions that we declare.
set -euo pipefail

root=$PWD
bin=$root/${BIN:-.venv/bin}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

rm -rf dist
PYCODES_BUILD=required "$bin/python" -m build --outdir "$work/built" >"$work/log" 2>&1 || { cat "$work/log"; exit 1; }
tar -xzf "$work"/built/*.tar.gz -C "$work"
source=$(echo "$work"/pycodes_ecc-*/)
PYCODES_BUILD=pure "$bin/python" -m build --wheel --outdir dist "$source" >"$work/log" 2>&1 || { cat "$work/log"; exit 1; }
PATH=$bin:$PATH auditwheel repair --wheel-dir dist "$work"/built/*.whl
"$bin/abi3audit" --strict --summary dist/*abi3*.whl
cp "$work"/built/*.tar.gz dist
ls dist

check_wheel=("$bin/python" "$source/tools/check_wheel.py")
mkdir "$work/tests" "$work/path"
"${check_wheel[@]}" copy-sources "$work/tests"
"${check_wheel[@]}" requirements >"$work/requirements.txt"
for program in bash cmp head sed; do ln -s "$(command -v $program)" "$work/path"; done
cd "$work/tests"
unset PYCODES_BUILD

# install NAME PYTHON REQUIREMENT...: a new environment. Afterwards `run` runs a command in it.
install() {
    environment=$work/$1
    echo "== $1: $("$2" -V)"
    "$2" -m venv "$environment"
    shift 2
    run python -m pip install -q "$@"
}
run() { PATH=$environment/bin:$work/path "$environment/bin/$1" "${@:2}"; }
run_tests() { run python -m pytest -q --tb=short -n 2 --dist worksteal "$@"; }
job=(simulate golay:23,12 -p 0.01 --words 3e6 --seed 1)
tools=(-r "$work/requirements.txt")

read -ra pythons <<<"${PYTHONS:-$bin/python}"
wheel=$(echo "$root"/dist/*abi3*.whl)
for name in "${pythons[@]}"; do
    echo "== as cibuildwheel tests it: $("$name" -V)"
    interpreter=$(command -v "$name")
    PATH=$work/path "${check_wheel[@]}" test "$interpreter" "$wheel"
done

install lowest "${pythons[0]}" --only-binary :all: "$wheel[plot]" "${tools[@]}" \
    numpy==2.0.0 scipy==1.13.0 cffi==2.0.0 click==8.2.0 rich==13.0.0 matplotlib==3.9.0
run_tests

install extras "${pythons[0]}" --only-binary :all: "$wheel[plot,dask]" "${tools[@]}"
run_tests
expected=$(run pycodes "${job[@]}")

for package in "$root"/dist/*none-any.whl "$root"/dist/*.tar.gz; do
    install "$(basename "$package")-alone" "${pythons[0]}" "$package"
    [[ $(run pycodes "${job[@]}" 2>"$work/log") == "$expected" ]]
    [[ $(grep -c "slower Python backend" "$work/log") == 1 ]]
    echo "it runs on the Python backend, says so once, and gives the same counts"
done

echo "== a failed compile stops a required build"
if PYCODES_BUILD=required run python -m pip install -q --force-reinstall --no-deps --no-cache-dir "$root"/dist/*.tar.gz 2>"$work/log"; then
    exit 1
fi
echo "all distributions pass"
