"""The compiler: from an abstract `Program` to native gates. It knows nothing of files or simulators."""
