"""What pyproject.toml cannot say: the optional C extensions, and kernels/ inside the package."""

from setuptools import find_packages, setup

from build_support.extensions import STABLE_ABI, BuildExtensions, extensions

setup(
    packages=[*find_packages(include=["livecvd*"]), "livecvd.kernels"],
    package_dir={"livecvd.kernels": "kernels"},
    package_data={
        "livecvd.kernels": ["*.c", "*.cu", "*.h"],
        "livecvd.gnome": ["extension/*.*", "extension/*/*.js"],
    },
    ext_modules=extensions(),
    cmdclass={"build_ext": BuildExtensions},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if STABLE_ABI else {},
)
