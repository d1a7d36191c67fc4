classdef eldlab_handle
    % What the blank drawing functions return. Whatever is done with it gives another.
    methods
        function varargout = subsref(blank, ~)
            varargout = repmat({blank}, 1, max(nargout, 1));
        end
        function blank = subsasgn(varargin), blank = eldlab_handle; end
        function blank = horzcat(varargin), blank = eldlab_handle; end
        function blank = vertcat(varargin), blank = eldlab_handle; end
        function blank = plus(varargin), blank = eldlab_handle; end
        function blank = minus(varargin), blank = eldlab_handle; end
        function blank = times(varargin), blank = eldlab_handle; end
        function blank = mtimes(varargin), blank = eldlab_handle; end
        function blank = rdivide(varargin), blank = eldlab_handle; end
        function blank = mrdivide(varargin), blank = eldlab_handle; end
        function blank = min(varargin), blank = eldlab_handle; end
        function blank = max(varargin), blank = eldlab_handle; end
        function blank = diff(varargin), blank = eldlab_handle; end
        function delete(varargin), end
        function open(varargin), end
    end
end
