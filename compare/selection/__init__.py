"""Choosing a method: the policy, `auto` which follows it, and fitting and scoring one."""
