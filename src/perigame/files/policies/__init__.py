"""Policies that users name as ``module:function`` or ``file.py:function``."""
